import { Injectable } from '@nestjs/common';
import { Redis } from 'ioredis';
import { v7 as uuid } from 'uuid';
import { type CacheTargetInput, NotFound, Problem } from '#contracts';
import { Lifetime, isDuplicateKey } from '#platform';
import { Catalog } from '#read-model';
import { Outbound } from '../outbound/outbound.js';
import { CacheStore, type Target } from '../store.js';
import { settingsOf } from './kinds.js';

/** The proxies to purge. */
@Injectable()
export class Targets {
  constructor(
    private readonly store: CacheStore,
    private readonly outbound: Outbound,
    private readonly redis: Redis,
    lifetime: Lifetime,
  ) {
    lifetime.poll('Telling the gateways which proxies there are', 3000, () => this.announce());
  }

  all(): Promise<Target[]> {
    return this.store.targets.find().sort('_id').toArray();
  }

  find(_id: string): Promise<Target | null> {
    return this.store.targets.findOne({ _id });
  }

  async add(input: CacheTargetInput): Promise<Target> {
    await this.outbound.check(input.url);
    const target = { _id: uuid(), ...settingsOf(input), lastError: null };
    await this.store.targets.insertOne(target).catch((error: unknown) => {
      throw isDuplicateKey(error)
        ? new Problem(409, 'target-exists', `${target.url} is a cache target already.`)
        : error;
    });
    await this.announce();
    return target;
  }

  async remove(_id: string): Promise<void> {
    const { deletedCount } = await this.store.targets.deleteOne({ _id });
    if (deletedCount === 0) throw new NotFound(`There is no cache target "${_id}".`);
    await this.announce();
  }

  async note(target: Target, lastError: string | null): Promise<void> {
    if (target.lastError !== lastError)
      await this.store.targets.updateOne({ _id: target._id }, { $set: { lastError } });
    target.lastError = lastError;
  }

  private async announce(): Promise<void> {
    await new Catalog(this.redis).setProxyKinds(await this.store.targets.distinct('kind'));
  }
}

import { Injectable } from '@nestjs/common';
import { Mutex } from 'async-mutex';
import { Redis } from 'ioredis';
import type { ClientSession } from 'mongoose';
import { Policy } from '#access';
import { recordOf } from '#audit';
import { ACCESS_CHANGED, SECURITY_TOPIC } from '#contracts';
import { newEnvelope, toMessage } from '#messaging';
import { Lifetime, inTransaction } from '#platform';
import type { Counter } from '../store/documents.js';
import { SecurityStore, present } from '../store/security-store.js';
import { BY_ITSELF, type Origin } from './call.js';
import { Change } from './change.js';
import { ofPolicyDoc } from './records.js';
import { RedisCopy } from './redis-copy.js';

const CHECK_EVERY_MS = 500;

/** Who may do what. Every change of it is made here. */
@Injectable()
export class Directory {
  private readonly turn = new Mutex();
  private known: { revision: number; policy: Policy } | undefined;

  constructor(
    private readonly store: SecurityStore,
    private readonly copy: RedisCopy,
    redis: Redis,
    lifetime: Lifetime,
  ) {
    const loop = lifetime.poll('Copying the access model to Redis', CHECK_EVERY_MS, async () => {
      await this.turn.runExclusive(() => copy.repair());
      if (copy.wasRolledBack) await this.purgeRealms();
    });
    // A Redis that comes back may be an older one.
    redis.on('ready', () => loop.wake());
    store.outbox.start(lifetime);
  }

  /** As MongoDB has it now. */
  policy(): Promise<Policy> {
    const { database } = this.store;
    return inTransaction(database, async (session) =>
      this.policyAt(await this.store.counter(session), session),
    );
  }

  /** One transaction, after any other. Once it returns, it is enforced or its origin was told. */
  change<Result>(origin: Origin, work: (change: Change) => Promise<Result>): Promise<Result> {
    return this.turn.runExclusive(async () => {
      const { result, change, revision, relay } = await inTransaction(
        this.store.database,
        (session) => this.attempt(session, origin, work),
      );
      if (change.touchesPolicy) this.known = { revision, policy: change.policy };
      if (!(await this.copy.apply(revision, change.writes).finally(relay)))
        origin.notYetEnforced?.();
      return result;
    });
  }

  private async attempt<Result>(
    session: ClientSession,
    { name: actor, address }: Origin,
    work: (change: Change) => Promise<Result>,
  ): Promise<{ result: Result; change: Change; revision: number; relay: () => void }> {
    const { counters, outbox } = this.store;
    // Writing the counter locks out other replicas: two administrators cannot remove each other.
    const counter = present(
      await counters.findOneAndUpdate({ _id: 'access' }, { $inc: { revision: 1 } }, { session }),
    );
    const revision = counter.revision + 1;
    const change = new Change(this.store, session, await this.policyAt(counter, session));
    const result = await work(change);
    if (change.touchesPolicy)
      await counters.updateOne({ _id: 'access' }, { $set: { policy: revision } }, { session });

    const { deed, realmsOn } = change;
    const data = { revision, realmsOn, record: deed && recordOf({ actor, address, ...deed }) };
    const event = { ...newEnvelope('security', 'access'), type: ACCESS_CHANGED, data } as const;
    const messages = [toMessage(SECURITY_TOPIC, event)];
    const relay = await outbox.add(session, SECURITY_TOPIC.name, revision, messages);
    return { result, change, revision, relay };
  }

  private async policyAt({ policy: revision }: Counter, session: ClientSession): Promise<Policy> {
    if (this.known?.revision === revision) return this.known.policy;
    const docs = await this.store.policy.find({}, { session }).toArray();
    const policy = new Policy('', docs.map(ofPolicyDoc));
    this.known = { revision, policy };
    return policy;
  }

  private async purgeRealms(): Promise<void> {
    await this.change(BY_ITSELF, ({ before, realmsOn }) => {
      for (const { tree, nodeId } of before.realmsById.values()) realmsOn.push({ tree, nodeId });
      return Promise.resolve();
    });
    this.copy.wasRolledBack = false;
  }
}

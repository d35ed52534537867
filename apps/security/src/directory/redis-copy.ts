import { Injectable } from '@nestjs/common';
import { Redis } from 'ioredis';
import type { ClientSession } from 'mongoose';
import { AccessModel, ModelWriter, type Policy, type Write } from '#access';
import { Health, inTransaction, isOutage, pause } from '#platform';
import type { Counter } from '../store/documents.js';
import { SecurityStore } from '../store/security-store.js';
import { ofLink, ofPolicyDoc, ofToken, ofUser } from './records.js';

/** Keeps the access model in Redis in step with MongoDB. */
@Injectable()
export class RedisCopy {
  /** While an older policy was served, a proxy may have stored what a realm protects. */
  wasRolledBack = false;
  private readonly writer: ModelWriter;
  private lastSeen: Policy | undefined;

  constructor(
    private readonly store: SecurityStore,
    private readonly model: AccessModel,
    redis: Redis,
    health: Health,
  ) {
    this.writer = new ModelWriter(redis);
    health.add('access model', async () => {
      if ((await this.writer.standing()).revision === null) throw new Error('Is not in Redis');
    });
  }

  /** Adds a change that is committed. False if Redis is away; it gets the change when it is back. */
  async apply(revision: number, writes: Write[]): Promise<boolean> {
    try {
      const from = await this.writer.standing();
      const follows = from.revision === revision - 1;
      if (!follows || !(await this.writer.change(from, revision, writes))) await this.sync();
      await this.remember();
      return true;
    } catch (error) {
      if (!isOutage(error)) throw error;
      return false;
    }
  }

  /** Without MongoDB, visitors are served by the last policy that Redis had, and users must wait. */
  async repair(): Promise<void> {
    await this.remember();
    await this.sync().catch(async (error: unknown) => {
      if (isOutage(error) && this.lastSeen) await this.writer.putBack(this.lastSeen);
      throw error;
    });
  }

  async compare(): Promise<{ compared: number; differences: string[] }> {
    for (let tries = 1; ; tries++) {
      const { to, all } = await inTransaction(this.store.database, (session) =>
        this.whole(session),
      );
      const differences = await this.writer.differences(to.revision, all);
      if (differences) return { compared: all.length, differences };
      if (tries === 10)
        return { compared: all.length, differences: [`Redis is not at revision ${to.revision}`] };
      await pause(200);
    }
  }

  private async remember(): Promise<void> {
    this.lastSeen = (await this.model.policy()) ?? this.lastSeen;
  }

  private async sync(): Promise<void> {
    const { store, writer } = this;
    for (;;) {
      const from = await writer.standing();
      if (from.revision === (await store.counter()).revision) return;
      const { to, all } = await inTransaction(store.database, (session) => this.whole(session));
      this.wasRolledBack ||= from.revision !== null && from.revision < to.policy;
      if (await writer.replace(from, to.revision, all)) return;
    }
  }

  private async whole(session: ClientSession): Promise<{ to: Counter; all: Write[] }> {
    const { policy, users, tokens, links } = this.store;
    const to = await this.store.counter(session);
    const all = [
      ...(await policy.find({}, { session }).toArray()).map(ofPolicyDoc),
      ...(await users.find({}, { session }).toArray()).map(ofUser),
      ...(await tokens.find({}, { session }).toArray()).map(ofToken),
      ...(await links.find({}, { session }).toArray()).map(ofLink),
    ];
    return { to, all };
  }
}

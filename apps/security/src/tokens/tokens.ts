import { randomBytes } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Mutex } from 'async-mutex';
import { v7 as uuid } from 'uuid';
import { AccessModel, type Grant, hashToken } from '#access';
import { Lifetime, inTransaction, isOutage } from '#platform';
import { SecurityStore, type Token } from '../store.js';

type NewToken = Omit<Token, '_id' | 'hash' | 'createdAt'>;
type Selection = Partial<Pick<Token, '_id' | 'kind' | 'userId'>>;

interface Changed {
  revoked: number;
  /** False if Redis is away. It gets the change when it is back. */
  enforced: boolean;
}

/** Keeps tokens in MongoDB, and the copy in Redis in step with them. */
@Injectable()
export class Tokens {
  private readonly turn = new Mutex();

  constructor(
    private readonly store: SecurityStore,
    private readonly model: AccessModel,
    lifetime: Lifetime,
  ) {
    lifetime.repeat('Copying the tokens to Redis', 500, () => this.sync());
  }

  async issue(
    details: NewToken,
    secret = `coppice_${randomBytes(32).toString('base64url')}`,
  ): Promise<{ token: Token; secret: string }> {
    const token = { ...details, _id: uuid(), hash: hashToken(secret), createdAt: new Date() };
    await this.change({ expiresAt: { $lte: new Date() } }, token);
    return { token, secret };
  }

  revoke(selection: Selection): Promise<Changed> {
    return this.change(selection);
  }

  private change(remove: Selection | { expiresAt: { $lte: Date } }, add?: Token): Promise<Changed> {
    const { database, counters, tokens } = this.store;
    return this.turn.runExclusive(async () => {
      const { revision, removed } = await inTransaction(database, async (session) => {
        const { revision } = await counters
          .findByIdAndUpdate(
            'access',
            { $inc: { revision: 1 } },
            { session, returnDocument: 'after' },
          )
          .orFail();
        const removed = await tokens.find(remove, null, { session }).lean();
        await tokens.deleteMany(remove, { session });
        if (add) await tokens.create([add], { session });
        return { revision, removed };
      });

      const grants = new Map<string, Grant | null>(removed.map(({ hash }) => [hash, null]));
      if (add) grants.set(add.hash, grantOf(add));
      try {
        const revisions = { from: revision - 1, to: revision };
        if (!(await this.model.write(revisions, grants, 'change'))) await this.sync();
        return { revoked: removed.length, enforced: true };
      } catch (error) {
        if (!isOutage(error)) throw error;
        return { revoked: removed.length, enforced: false };
      }
    });
  }

  private async sync(): Promise<void> {
    const { database, counters, tokens } = this.store;
    for (;;) {
      const from = await this.model.revision();
      if (from === (await counters.findById('access').lean().orFail()).revision) return;
      const { to, all } = await inTransaction(database, async (session) => ({
        to: (await counters.findById('access', null, { session }).lean().orFail()).revision,
        all: await tokens.find({}, null, { session }).lean(),
      }));
      const grants = new Map(all.map((token) => [token.hash, grantOf(token)]));
      if (await this.model.write({ from, to }, grants, 'replace')) return;
    }
  }
}

function grantOf({ _id, userId, username, expiresAt }: Token): Grant {
  return { tokenId: _id, userId, username, expiresAt: expiresAt?.toISOString() ?? null };
}

import { Injectable } from '@nestjs/common';
import type { Principal } from '#access';
import { BackupPart } from '#backup';
import { Directory } from '../directory/directory.js';
import { migrations } from '../store/migrations.js';
import { SecurityStore } from '../store/security-store.js';
import { issueToken } from '../tokens/issue-token.js';
import { findUser } from '../users/user-docs.js';

const TO_FINISH_MS = 6 * 3600_000;

/** The operator's token and the counter belong to the running platform, and stay. */
@Injectable()
export class SecurityPart extends BackupPart {
  constructor(
    private readonly store: SecurityStore,
    private readonly directory: Directory,
  ) {
    const tokens = { kind: { $ne: 'operator' } };
    super(store.database, migrations, {
      users: {},
      tokens,
      links: {},
      policy: {},
      secrets: {},
      tickets: {},
      audit: {},
    });
  }

  override async resume(actor: Principal): Promise<{ token?: string }> {
    const { counters, tokens } = this.store;
    const userId = (await findUser(this.store, 'admin'))?._id ?? '';
    await tokens.updateMany({ kind: 'operator' }, { $set: { userId } });
    // A revision that Redis has not seen makes it take the whole model again.
    const next = { $add: ['$revision', 1] };
    await counters.updateOne({ _id: 'access' }, [{ $set: { revision: next, policy: next } }]);
    return this.directory.change({ name: actor.name, address: null }, async (change) => {
      if (actor.ref?.operator) return {};
      const expiresAt = new Date(Date.now() + TO_FINISH_MS);
      const { secret } = await issueToken(change, {
        kind: 'operator',
        name: 'restore',
        userId,
        role: null,
        expiresAt,
      });
      return { token: secret };
    });
  }
}

import { randomBytes } from 'node:crypto';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import { hashToken } from '#access';
import { Config, Notices } from '#platform';
import { BY_ITSELF } from '../directory/call.js';
import type { Change } from '../directory/change.js';
import { Directory } from '../directory/directory.js';
import { hashPassword, isPassword } from '../login/passwords.js';
import { ADMINISTRATOR_ROLE, type User } from '../store/documents.js';
import { SecurityStore } from '../store/security-store.js';
import { issueToken } from '../tokens/issue-token.js';
import { blankUser, findUser, putLoggedOut } from './user-docs.js';

const username = 'admin';

/** Sees to it at each start that there is a way in. */
@Injectable()
export class FirstUser implements OnModuleInit {
  constructor(
    private readonly store: SecurityStore,
    private readonly directory: Directory,
    private readonly config: Config,
    private readonly notices: Notices,
  ) {}

  async onModuleInit(): Promise<void> {
    const { COPPICE_ADMIN_PASSWORD: chosen } = this.config.env;
    const password = chosen ?? randomBytes(12).toString('base64url');
    const passwordHash = await hashPassword(password);

    const notice = await this.directory.change(BY_ITSELF, async (change) => {
      const { store, session } = change;
      const isFirst = !(await store.users.findOne({}, { session }));
      if (isFirst) {
        const roles = [{ role: ADMINISTRATOR_ROLE, locales: null }];
        const { _id } = await change.putUser({ ...blankUser(username), passwordHash, roles });
        change.deed = {
          resource: 'user',
          action: 'create',
          resourceId: _id,
          details: { username },
        };
      }
      const admin = await findUser(store, username, session);
      await this.keepOperatorToken(change, admin);
      if (chosen !== undefined && admin && (await this.apply(change, admin, chosen, passwordHash)))
        return `${username}, with the password in COPPICE_ADMIN_PASSWORD`;
      if (isFirst) return `${username} / ${password}  (shown only this once)`;
      return `${admin ? username : 'an administrator'}. Locked out? Run: coppice user --help`;
    });
    this.notices.add(`Admin login: ${notice}`);
  }

  /** Only a new value is applied, so a password that was changed since stays. True if it is in force. */
  private async apply(
    change: Change,
    admin: User,
    chosen: string,
    passwordHash: string,
  ): Promise<boolean> {
    const { session } = change;
    const { secrets } = this.store;
    const inForce = await isPassword(admin.passwordHash, chosen);
    const last = (await secrets.findOne({ _id: 'secrets' }, { session }))?.configuredPassword;
    if (await isPassword(last ?? null, chosen)) return inForce;
    const remember = { $set: { configuredPassword: passwordHash } };
    await secrets.updateOne({ _id: 'secrets' }, remember, { session });
    if (inForce) return true;
    await putLoggedOut(change, { ...admin, passwordHash });
    change.deed = { resource: 'user', action: 'reset-password', resourceId: admin._id };
    return true;
  }

  /** It may do everything whatever becomes of `admin`, whose name it acts under. */
  private async keepOperatorToken(change: Change, admin: User | null): Promise<void> {
    const { COPPICE_OPERATOR_TOKEN: secret } = this.config.env;
    await change.removeTokens({ $or: [{ kind: 'operator' }, { hash: hashToken(secret ?? '') }] });
    if (secret === undefined) return;
    const details = { name: '', userId: admin?._id ?? '', role: null, expiresAt: null };
    await issueToken(change, { ...details, kind: 'operator' }, secret);
  }
}

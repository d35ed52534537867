import { Injectable } from '@nestjs/common';
import { Forbidden, Problem } from '#contracts';
import type { Call } from '../directory/call.js';
import type { Change } from '../directory/change.js';
import { Directory } from '../directory/directory.js';
import type { User } from '../store/documents.js';
import { SecurityStore } from '../store/security-store.js';
import { requireUser } from '../users/user-docs.js';
import { isPassword } from './passwords.js';
import { Throttle } from './throttle.js';

/** What users do to their own account. A program's token may not. */
@Injectable()
export class OwnAccount {
  constructor(
    private readonly store: SecurityStore,
    private readonly directory: Directory,
    private readonly throttle: Throttle,
  ) {}

  of({ actor }: Call): Promise<User> {
    const token = actor.request?.token;
    if (token?.kind !== 'session') throw new Forbidden('This takes a login, not an API token.');
    return requireUser(this.store, token.userId);
  }

  /** An open session is not enough to change how its user logs in. */
  async proved(call: Call, password: string, path = 'password'): Promise<User> {
    const user = await this.of(call);
    const check = async (): Promise<User | null> =>
      (await isPassword(user.passwordHash, password)) ? user : null;
    if (await this.throttle.guess(`proof ${user._id}`, call.address ?? '', check)) return user;
    const errors = [{ path, message: 'Is wrong' }];
    throw new Problem(403, 'wrong-password', 'The present password is wrong.', { errors });
  }

  change<Result>(
    call: Call,
    { _id, credentials }: User,
    action: string,
    work: (change: Change, stored: User) => Promise<Result>,
  ): Promise<Result> {
    return this.directory.change(call, async (change) => {
      const stored = await requireUser(this.store, _id, change.session);
      if (stored.credentials !== credentials)
        throw new Problem(409, 'account-changed', 'The account has just been changed. Try again.');
      change.deed = { resource: 'user', action, resourceId: _id };
      return work(change, stored);
    });
  }
}

import { Injectable } from '@nestjs/common';
import { type Principal, RoleSet } from '#access';
import { type CreateUserInput, Forbidden, type UpdateUserInput } from '#contracts';
import type { Call } from '../directory/call.js';
import type { Change } from '../directory/change.js';
import { Directory } from '../directory/directory.js';
import { Taken, assignmentsOf, groupIdsOf } from '../directory/names.js';
import { isActive } from '../directory/records.js';
import { Grants, requireAnAdministrator } from '../grants/grants.js';
import { hashPassword } from '../login/passwords.js';
import type { User } from '../store/documents.js';
import { blankUser, loginOf, putLoggedOut, requireUser } from './user-docs.js';

/** The platform acts under these names, and the audit trail must tell it from a person. */
const RESERVED = ['coppice', 'operator', 'project', 'retention', 'scheduler'];

type Hashed = UpdateUserInput & { passwordHash?: string | null };

@Injectable()
export class Users {
  constructor(
    private readonly directory: Directory,
    private readonly grants: Grants,
  ) {}

  async create(call: Call, input: CreateUserInput): Promise<User> {
    const hashed = await withHash(input);
    return this.directory.change(call, (change) =>
      this.save(call, change, blankUser(input.username), hashed, 'create'),
    );
  }

  async update(call: Call, ref: string, input: UpdateUserInput): Promise<User> {
    const hashed = await withHash(input);
    return this.directory.change(call, async (change) =>
      this.save(call, change, await this.manageable(call, change, ref), hashed, 'update'),
    );
  }

  delete(call: Call, ref: string): Promise<void> {
    return this.directory.change(call, async (change) => {
      const { _id: id, username } = await this.manageable(call, change, ref);
      await change.removeUser(id);
      await requireAnAdministrator(change);
      await change.removeTokens({ userId: id, kind: { $ne: 'operator' } });
      await change.removeLinks({ 'by.userId': id, 'by.operator': false });
      for (const realm of change.before.realmsById.values()) {
        const users = realm.users.filter((other) => other !== id);
        if (realm.users.includes(id)) await change.set('realm', realm.id, { ...realm, users });
      }
      change.deed = { resource: 'user', action: 'delete', resourceId: id, details: { username } };
    });
  }

  /** For a user who has lost both the factor and the recovery codes. */
  removeFactor(call: Call, ref: string): Promise<void> {
    return this.directory.change(call, async (change) => {
      const user = await this.manageable(call, change, ref);
      requireNoOwnToken(call.actor, user);
      await putLoggedOut(change, { ...user, factor: undefined }, call.actor.request?.token.id);
      change.deed = { resource: 'user', action: 'remove-second-factor', resourceId: user._id };
    });
  }

  private async manageable({ actor }: Call, change: Change, ref: string): Promise<User> {
    const user = await requireUser(change.store, ref, change.session);
    await this.grants.requireAbove(actor, new RoleSet(change.before, user), user._id);
    return user;
  }

  private async save(
    { actor }: Call,
    change: Change,
    stored: User,
    input: Hashed,
    action: string,
  ): Promise<User> {
    const { before } = change;
    const { username, name, locked, enabled, passwordHash } = { ...stored, ...input };
    const email = input.email === undefined ? stored.email : (input.email ?? undefined);
    const user: User = {
      ...stored,
      ...{ username, login: loginOf(username), name, email, locked, enabled, passwordHash },
      roles: input.roles ? assignmentsOf(before, input.roles) : stored.roles,
      groups: input.groups ? groupIdsOf(before, input.groups) : stored.groups,
    };
    const newAddress = email !== stored.email;
    if (newAddress) user.signOn = undefined;
    if (newAddress || input.password !== undefined) requireNoOwnToken(actor, user);
    await this.grants.requireHeld(actor, new RoleSet(before, user));
    await requireUnique(change, user);

    const endsSessions = input.password !== undefined || newAddress || !isActive(user);
    const saved = await (endsSessions
      ? putLoggedOut(change, user, actor.request?.token.id)
      : change.putUser(user));
    await requireAnAdministrator(change);
    const { roles, groups } = user;
    const details = { username, locked, enabled, roles, groups, changed: namesIn(input) };
    change.deed = { resource: 'user', action, resourceId: user._id, details };
    return saved;
  }
}

function requireNoOwnToken({ request }: Principal, { _id }: User): void {
  if (request?.token.kind === 'api' && request.token.userId === _id)
    throw new Forbidden('An API token cannot change how its owner logs in.');
}

/** Before the transaction, which would else hold up every login meanwhile. */
async function withHash(input: UpdateUserInput): Promise<Hashed> {
  const { password } = input;
  if (password === undefined) return input;
  return { ...input, passwordHash: password === null ? null : await hashPassword(password) };
}

function namesIn(input: Hashed): string[] {
  return Object.keys(input).filter((name) => name !== 'passwordHash');
}

/** Either can be typed to log in, so a name must not be another's address. */
export async function requireUnique(change: Change, user: User): Promise<void> {
  const isTaken = async (value: string): Promise<boolean> => {
    const filter = { _id: { $ne: user._id }, $or: [{ login: value }, { email: value }] };
    return (await change.findUsers(filter)).length > 0;
  };
  if (RESERVED.includes(user.login) || (await isTaken(user.login)))
    throw new Taken('username', user.username);
  if (user.email !== undefined && (await isTaken(user.email))) throw new Taken('email', user.email);
}

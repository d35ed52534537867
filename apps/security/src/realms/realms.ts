import { Injectable } from '@nestjs/common';
import { v7 as uuid } from 'uuid';
import { type Policy, type Principal, hashRealmPassword } from '#access';
import {
  ADMIN_SYSTEM,
  type CreateRealmInput,
  InvalidInput,
  NotFound,
  type Realm,
  type UpdateRealmInput,
  siteSystem,
} from '#contracts';
import type { Call } from '../directory/call.js';
import type { Change } from '../directory/change.js';
import { Directory } from '../directory/directory.js';
import { given } from '../directory/names.js';
import { Nodes, type Place } from '../nodes/nodes.js';
import { findUser } from '../users/user-docs.js';

type Admission = Pick<Realm, 'passwordHash' | 'role' | 'users'>;

const NOBODY: Admission = { passwordHash: null, role: null, users: [] };

export function realmIn({ realmsById }: Policy, id: string): Realm {
  const realm = realmsById.get(id);
  if (!realm) throw new NotFound(`There is no realm "${id}".`);
  return realm;
}

@Injectable()
export class Realms {
  constructor(
    private readonly directory: Directory,
    private readonly nodes: Nodes,
  ) {}

  async create(call: Call, input: CreateRealmInput): Promise<Realm> {
    const { name, type, behaviour = 'deny', inherit = true } = input;
    const place = await this.place(call.actor, input, inherit);
    const { tree, nodeId, settings } = place;
    const on = { tree, nodeId, rootId: settings.rootId };
    const blank = { id: uuid(), name, ...on, type, behaviour, inherit, ...NOBODY };
    return this.directory.change(call, (change) => save(change, blank, input, 'create'));
  }

  async update(call: Call, id: string, input: UpdateRealmInput): Promise<Realm> {
    const seen = await this.manageable(call.actor, id);
    const wanted = { ...seen, ...input };
    const { tree, nodeId, settings } = await this.place(call.actor, wanted, wanted.inherit);
    return this.directory.change(call, (change) => {
      const stored = realmIn(change.before, id);
      const { name, type, behaviour, inherit } = { ...stored, ...input };
      const realm = { ...stored, name, type, behaviour, inherit, tree, nodeId };
      return save(change, { ...realm, rootId: settings.rootId }, input, 'update');
    });
  }

  async delete(call: Call, id: string): Promise<void> {
    const { name, tree, nodeId } = await this.manageable(call.actor, id);
    await this.directory.change(call, async (change) => {
      await change.set('realm', id, null);
      const details = { name, nodeId };
      change.deed = { resource: 'realm', action: 'delete', resourceId: id, tree, details };
    });
  }

  private async manageable(actor: Principal, id: string): Promise<Realm> {
    const realm = realmIn(await this.directory.policy(), id);
    if (!actor.isAdministrator) await this.place(actor, realm, realm.inherit);
    return realm;
  }

  /** Whoever sets a realm can let themselves in, so it takes `view` too. */
  private async place(
    actor: Principal,
    { tree, nodeId }: Pick<Realm, 'tree' | 'nodeId'>,
    inherit: boolean,
  ): Promise<Place> {
    actor.in(tree).requireSomewhere('security');
    const place = await this.nodes.locate(tree, nodeId, 'nodeId');
    if (inherit) await this.nodes.requireOnBranch(actor, place, 'security', 'view');
    else this.nodes.require(actor, place, 'security', 'view');
    return place;
  }
}

async function save(
  change: Change,
  unchecked: Realm,
  input: UpdateRealmInput,
  action: string,
): Promise<Realm> {
  const realm = { ...unchecked, ...NOBODY, ...(await admissionOf(change, unchecked, input)) };
  await change.set('realm', realm.id, realm);
  const { id: resourceId, tree, name, nodeId, type, behaviour, inherit, role, users } = realm;
  const details = { name, nodeId, type, behaviour, inherit, role, users };
  change.deed = { resource: 'realm', action, resourceId, tree, details };
  return realm;
}

async function admissionOf(
  { before, store, session }: Change,
  realm: Realm,
  { password, role: roleRef, users: userRefs }: UpdateRealmInput,
): Promise<Partial<Admission>> {
  const { type, tree } = realm;
  const stray = [
    ['password', password && type !== 'plain_password'],
    ['role', roleRef && type !== 'bearer_role'],
    ['users', userRefs?.length && type !== 'bearer_user'],
  ] as const;
  for (const [path, isStray] of stray)
    if (isStray) throw InvalidInput.at(path, `Is of no use to a realm of the type ${type}`);
  const missing = (path: string): Error => InvalidInput.at(path, `Is needed for the type ${type}`);

  if (type === 'plain_password') {
    if (!before.keys) throw new Error('The policy lacks its keys.');
    const passwordHash = password
      ? await hashRealmPassword(password, before.keys.realmSalt)
      : realm.passwordHash;
    if (!passwordHash) throw missing('password');
    return { passwordHash };
  }
  if (type === 'bearer_role') {
    const ref = roleRef ?? realm.role;
    if (!ref) throw missing('role');
    const { id, system } = given(before.roles, 'role', ref);
    if (system !== ADMIN_SYSTEM && system !== siteSystem(tree))
      throw InvalidInput.at('role', `Belongs to the system ${system}`);
    return { role: id };
  }
  const users = new Set<string>(userRefs ? [] : realm.users);
  for (const [n, ref] of (userRefs ?? []).entries()) {
    const user = await findUser(store, ref, session);
    if (!user) throw InvalidInput.at(`users.${n}`, `"${ref}" does not exist`);
    users.add(user._id);
  }
  if (!userRefs && before.realmsById.get(realm.id)?.type !== type) throw missing('users');
  return { users: [...users] };
}

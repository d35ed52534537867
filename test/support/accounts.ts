import { randomInt, randomUUID } from 'node:crypto';
import { Api, type Json, Site, succeeded } from './api.js';
import { PASSWORD } from './platform.js';

export const ALL = 127;

export const unique = (name: string) => `${name}-${randomUUID().slice(0, 8)}`;

/** Attempts are counted by address, and every test comes from loopback. */
export const fromElsewhere = () => ({
  'x-forwarded-for': `198.18.${randomInt(256)}.${randomInt(256)}`,
});

export const bearer = ({ token }: { token: string }) => ({ authorization: `Bearer ${token}` });

export function logIn(
  api: Api,
  username: unknown,
  password: unknown,
  headers: Json = fromElsewhere(),
) {
  return new Api(api.url, '').admin('POST', '/login', { username, password }, headers);
}

export async function newRole(api: Api, permissions: Json = {}, more: Json = {}) {
  return succeeded(
    await api.admin('POST', '/roles', { name: unique('Role'), permissions, ...more }),
  );
}

/** A user who is logged in. */
export class User extends Api {
  constructor(
    api: Api,
    token: string,
    readonly id: string,
    readonly username: string,
  ) {
    super(api.url, token);
  }

  /** The tree as this user has it. */
  in({ key, rootId }: Site): Site {
    return new Site(this, key, rootId);
  }
}

export async function newUser(api: Api, roles: Json[] = [], more: Json = {}): Promise<User> {
  const { id, username } = succeeded(
    await api.admin('POST', '/users', {
      username: unique('user'),
      password: PASSWORD,
      roles: roles.map((role) => role.id ?? role),
      ...more,
    }),
  );
  return new User(api, succeeded(await logIn(api, username, PASSWORD)).token, id, username);
}

/** A user with one new role, which has a mask in the tree. */
export async function editorOf(site: Site, mask: Json = ALL, areas: Json = {}) {
  const role = await newRole(site.api, { [`tree:${site.key}`]: mask, ...areas });
  const user = await newUser(site.api, [role]);
  return { role, user, site: user.in(site) };
}

export async function permit(site: Site, node: { id: string }, ...entries: [Json, Json][]) {
  const permissions = Object.fromEntries(entries.map(([role, mask]) => [role.id, mask]));
  const path = `/permissions/${site.key}/${node.id}`;
  return succeeded(await site.api.admin('PUT', path, { permissions }));
}

/** By the password `sesame`, unless a type is given. */
export async function protect(site: Site, node: { id: string }, more: Json = {}) {
  const how = more.type ? {} : { type: 'plain_password', password: 'sesame' };
  const realm = { name: 'Members', tree: site.key, nodeId: node.id, ...how, ...more };
  return succeeded(await site.api.admin('POST', '/realms', realm));
}

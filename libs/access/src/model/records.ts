import { createHash } from 'node:crypto';
import type { ActorRef, Assignment, GroupAnswer, Realm, RoleAnswer } from '#contracts';

// What the security service keeps in Redis. Accounts are looked up one at a time; the policy is
// small, and every process holds it in memory.

export interface TokenRecord {
  id: string;
  kind: 'session' | 'api' | 'operator';
  userId: string;
  role: string | null;
  expiresAt: string | null;
}

export interface UserRecord {
  id: string;
  username: string;
  /** Enabled and not locked. */
  active: boolean;
  roles: Assignment[];
  groups: string[];
}

export interface LinkRecord {
  by: ActorRef;
  tree: string;
  nodeId: string;
  locale: string;
}

/** By role's id. */
export type Entries = Record<string, number>;

export interface NodeRecord {
  tree: string;
  /** A tree's key can be used again after a deletion; its root cannot. */
  rootId: string;
  nodeId: string;
  entries: Entries;
}

export interface KeysRecord {
  /** One for all realms, so that a visitor's password is hashed once and not once for each. */
  realmSalt: string;
  /** Checks the signature of a preview link. */
  linkKey: { kty: string; crv: string; x: string };
}

export interface Records {
  token: TokenRecord;
  user: UserRecord;
  link: LinkRecord;
  role: RoleAnswer;
  group: GroupAnswer;
  node: NodeRecord;
  realm: Realm;
  keys: KeysRecord;
}
export type Kind = keyof Records;

/** A record to set or, if null, to remove. A token's id here is its hash. */
export type Write = { [K in Kind]: [kind: K, id: string, record: Records[K] | null] }[Kind];

export function isOfPolicy(kind: Kind): boolean {
  return kind !== 'token' && kind !== 'user' && kind !== 'link';
}

/** Tokens are long and random, so a fast hash is enough. */
export function hashToken(token: string): string {
  return createHash('sha256').update(token).digest('hex');
}

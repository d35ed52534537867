import type { JWK } from 'jose';
import type { Kind, LinkRecord, Records, TokenRecord } from '#access';
import type { Assignment, AuditRecord, FactorMethod } from '#contracts';

export const ADMINISTRATOR_ROLE = '00000000-0000-7000-8000-000000000001';

export interface Factor {
  method: FactorMethod;
  /** For TOTP, in base 32. */
  secret?: string;
  /** The last time step whose code was used, so that none works twice. */
  usedStep: number;
  recoveryHashes: string[];
}

export interface User {
  _id: string;
  username: string;
  /** The name in lower case, which is what must be unique. */
  login: string;
  name: string;
  email?: string;
  passwordHash: string | null;
  locked: boolean;
  enabled: boolean;
  roles: Assignment[];
  groups: string[];
  createdAt: Date;
  /** Rises when tickets that were given out before must stop working. */
  credentials: number;
  factor?: Factor;
  /** Who they are at their provider: an address may later be given to someone else. */
  signOn?: { issuer: string; subject: string };
}

export interface Token extends Pick<TokenRecord, 'kind' | 'userId' | 'role'> {
  _id: string;
  hash: string;
  name: string;
  createdAt: Date;
  expiresAt: Date | null;
}

export interface Link extends LinkRecord {
  _id: string;
  createdBy: string;
  expiresAt: Date;
}

export interface PolicyDoc {
  /** Its kind and id, with a colon between them. */
  _id: string;
  record: Records[Kind];
}

export interface Counter {
  _id: 'access';
  /** Rises with each change, so that an older copy in Redis shows. */
  revision: number;
  /** The revision of the last change of the policy. */
  policy: number;
}

export interface Secrets {
  _id: 'secrets';
  realmSalt: string;
  linkKey: JWK;
  /** The hash of what COPPICE_ADMIN_PASSWORD was at the last start. */
  configuredPassword?: string;
}

/** A secret that was given out for one purpose and a short time. */
export interface Ticket<Data = unknown> {
  /** The secret's hash. */
  _id: string;
  kind: 'reset' | 'challenge' | 'enrolment' | 'device' | 'sign-on';
  userId: string | null;
  credentials: number;
  createdAt: Date;
  expiresAt: Date;
  data: Data;
}

export interface AuditDoc extends AuditRecord {
  _id: string;
  time: Date;
  expiresAt: Date;
}

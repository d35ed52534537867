import type { UserRecord, Write } from '#access';
import type { Link, PolicyDoc, Token, User } from '../store/documents.js';

// What Redis gets of each document. Nothing in it lets anyone log in.

export function isActive({ enabled, locked }: User): boolean {
  return enabled && !locked;
}

export function recordOfUser(user: User): UserRecord {
  const { _id: id, username, roles, groups } = user;
  return { id, username, active: isActive(user), roles, groups };
}

export function ofUser(user: User): Write {
  return ['user', user._id, recordOfUser(user)];
}

export function ofToken({ _id: id, hash, kind, userId, role, expiresAt }: Token): Write {
  return ['token', hash, { id, kind, userId, role, expiresAt: expiresAt?.toISOString() ?? null }];
}

export function ofLink({ _id, by, tree, nodeId, locale }: Link): Write {
  return ['link', _id, { by, tree, nodeId, locale }];
}

export function ofPolicyDoc({ _id, record }: PolicyDoc): Write {
  return [..._id.split(':'), record] as Write;
}

import type { ClientSession } from 'mongoose';
import { v7 as uuid } from 'uuid';
import { NotFound, type UserAnswer } from '#contracts';
import type { Change } from '../directory/change.js';
import type { User } from '../store/documents.js';
import type { SecurityStore } from '../store/security-store.js';

export function loginOf(name: string): string {
  return name.trim().normalize('NFC').toLowerCase();
}

export function blankUser(username: string): User {
  return {
    _id: uuid(),
    username,
    login: loginOf(username),
    name: '',
    passwordHash: null,
    locked: false,
    enabled: true,
    roles: [],
    groups: [],
    createdAt: new Date(),
    credentials: 0,
  };
}

/** By id or name. */
export function findUser(
  { users }: SecurityStore,
  ref: string,
  session?: ClientSession,
): Promise<User | null> {
  return users.findOne({ $or: [{ _id: ref }, { login: loginOf(ref) }] }, { session });
}

/** By what is typed to log in: a name or a mail address. */
export function findByLogin({ users }: SecurityStore, typed: string): Promise<User | null> {
  const login = loginOf(typed);
  return users.findOne({ $or: [{ login }, { email: login }] });
}

export async function requireUser(...asked: Parameters<typeof findUser>): Promise<User> {
  const user = await findUser(...asked);
  if (!user) throw new NotFound(`There is no user "${asked[1]}".`);
  return user;
}

/** Stores a user whose sessions, reset mails and trusted devices end, but for one session. */
export async function putLoggedOut(change: Change, user: User, keptSession = ''): Promise<User> {
  await change.removeTokens({ userId: user._id, kind: 'session', _id: { $ne: keptSession } });
  return change.putUser({ ...user, credentials: user.credentials + 1 });
}

export function answerOf(user: User): UserAnswer {
  const { _id: id, username, name, email = null, locked, enabled, roles, groups } = user;
  return {
    id,
    username,
    name,
    email,
    locked,
    enabled,
    hasPassword: user.passwordHash !== null,
    secondFactor: user.factor?.method ?? null,
    roles,
    groups,
    createdAt: user.createdAt.toISOString(),
  };
}

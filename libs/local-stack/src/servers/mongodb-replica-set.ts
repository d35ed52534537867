import type { mongo } from 'mongoose';
import { answers, LOOPBACK } from '../system/ports.js';
import { onAbort, waitUntil } from '../system/wait.js';

export const REPLICA_SET = 'rs';
export const USER = 'coppice';

const HTTP_GREETING = Buffer.from('GET / HTTP/1.0\r\n\r\n');

/** A mongod that has just been spawned. */
interface Member {
  port: number;
  signal: AbortSignal;
}

/** Makes an empty mongod the primary of a set of one, with a user. */
export function initiateSet(member: Member, password: string): Promise<void> {
  return withClient(member, {}, async (client) => {
    const admin = client.db('admin');
    const members = [{ _id: 0, host: hostOf(member) }];
    await admin.command({ replSetInitiate: { _id: REPLICA_SET, members } });
    await waitUntil(() => isPrimary(client), member);
    await admin.command({
      createUser: USER,
      pwd: password,
      roles: ['root'],
      writeConcern: { w: 'majority', j: true },
    });
  });
}

export function awaitPrimary(member: Member, password: string): Promise<void> {
  return withClient(member, { auth: { username: USER, password } }, async (client) => {
    await waitUntil(() => isPrimary(client), member);
  });
}

/**
 * The set remembers its port, and on another one does not recognise itself. This rewrites the
 * stored address, on a mongod started outside the set. A forced `replSetReconfig` would have to
 * wait while the member looks for itself on the old port: 30 s if a silent program has it now.
 */
export function readdressSet(member: Member, key: string): Promise<void> {
  // After a crash our own user may exist only in the oplog, which is not replayed outside the set.
  const login = { auth: { username: '__system', password: key }, authSource: 'local' };
  return withClient(member, login, async (client) => {
    await client
      .db('local')
      .collection('system.replset')
      .updateOne({}, { $set: { 'members.0.host': hostOf(member) } }, { writeConcern: { j: true } });
  });
}

async function withClient(
  member: Member,
  login: mongo.MongoClientOptions,
  work: (client: mongo.MongoClient) => Promise<void>,
): Promise<void> {
  // Loaded late, so that it happens while the server boots.
  const { MongoClient } = (await import('mongoose')).default.mongo;
  // The driver would pause for half a second after a refused connection. mongod answers HTTP.
  await waitUntil(() => answers(member.port, HTTP_GREETING, ['MongoDB']), member);

  const client = new MongoClient(`mongodb://${hostOf(member)}`, {
    ...login,
    directConnection: true,
  });
  // The driver may go on looking for a dead server for 30 s, so it is not waited for.
  const abandoned = new Promise<void>((resolve) => onAbort(member.signal, resolve));
  try {
    await Promise.race([abandoned, work(client)]);
    member.signal.throwIfAborted();
  } finally {
    await Promise.race([abandoned, client.close()]);
  }
}

function hostOf({ port }: Member): string {
  return `${LOOPBACK}:${port}`;
}

async function isPrimary(client: mongo.MongoClient): Promise<boolean> {
  return (await client.db('admin').command({ hello: 1 })).isWritablePrimary === true;
}

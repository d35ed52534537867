import type { mongo } from 'mongoose';
import { codeOf, StackError } from '../stack-error.js';
import { answers, LOOPBACK } from '../system/ports.js';
import { onAbort, waitUntil } from '../system/wait.js';

export const REPLICA_SET = 'rs';
export const USER = 'coppice';

const AUTHENTICATION_FAILED = 18;

interface Member {
  port: number;
  password: string;
  isNew: boolean;
  signal: AbortSignal;
}

/** Makes a freshly started mongod the primary of a set of one, with a user. */
export async function bringUpReplicaSet({ port, password, isNew, signal }: Member): Promise<void> {
  // Loaded late, so that it happens while the server boots.
  const { MongoClient } = (await import('mongoose')).default.mongo;
  const host = `${LOOPBACK}:${port}`;
  // The driver would pause for half a second after a refused connection. mongod answers HTTP.
  const greeting = Buffer.from('GET / HTTP/1.0\r\n\r\n');
  await waitUntil(() => answers(port, greeting, ['MongoDB']), { signal });

  const client = new MongoClient(`mongodb://${host}`, {
    directConnection: true,
    auth: isNew ? undefined : { username: USER, password },
  });
  const forget = onAbort(signal, () => void client.close().catch(() => {}));
  try {
    const admin = client.db('admin');
    if (isNew) await initiate(admin, host, password, signal);
    else await rejoin(admin, host, signal);
  } catch (error) {
    if (codeOf(error) !== AUTHENTICATION_FAILED) throw error;
    throw new StackError('it refuses the password in the data folder', { cause: error });
  } finally {
    forget();
    await client.close();
  }
}

async function initiate(
  admin: mongo.Db,
  host: string,
  password: string,
  signal: AbortSignal,
): Promise<void> {
  await admin.command({ replSetInitiate: { _id: REPLICA_SET, members: [{ _id: 0, host }] } });
  await waitUntil(() => isPrimary(admin), { signal });
  await admin.command({
    createUser: USER,
    pwd: password,
    roles: ['root'],
    writeConcern: { w: 'majority', j: true },
  });
}

async function rejoin(admin: mongo.Db, host: string, signal: AbortSignal): Promise<void> {
  await waitUntil(
    async () => {
      if (await isPrimary(admin)) return true;
      await moveTo(admin, host);
      return false;
    },
    { signal },
  );
}

/** The set remembers its port, and on another one does not recognise itself. */
async function moveTo(admin: mongo.Db, host: string): Promise<void> {
  try {
    const { config } = (await admin.command({ replSetGetConfig: 1 })) as {
      config: { members: { host: string }[] };
    };
    if (config.members[0]?.host === host) return;
    await admin.command({
      replSetReconfig: { ...config, members: [{ _id: 0, host }] },
      force: true,
    });
  } catch {
    // Both commands are refused until the server has loaded its stored configuration.
  }
}

async function isPrimary(admin: mongo.Db): Promise<boolean> {
  return (await admin.command({ hello: 1 })).isWritablePrimary === true;
}

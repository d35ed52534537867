import { Module } from '@nestjs/common';
import type { ClientSession, Connection, mongo } from 'mongoose';
import { Unavailable } from '#contracts';
import { Config } from '../config.js';
import { Health } from '../health/health.js';
import { Lifetime } from '../lifetime.js';
import { Logger } from '../logger.js';
import { messageOf, untilItWorks } from '../retry.js';
import { APP_NAME, abortAbandonedTransactions } from './abandoned-transactions.js';

const TRANSACTION_DEADLINE_MS = 20_000;
const BLOCKED_MS = 2000;

/** One connection pool for the process, and a database for each service. */
export class Mongo {
  private constructor(private readonly connection: Connection) {}

  static async connect(url: string): Promise<Mongo> {
    // Loaded here, so that the services that need no MongoDB do not pay for it.
    const { default: mongoose } = await import('mongoose');
    const connection = mongoose.createConnection(url, {
      appName: APP_NAME,
      writeConcern: { w: 'majority' },
      serverSelectionTimeoutMS: 4000,
      ignoreUndefined: true,
      bufferCommands: false,
      autoCreate: false,
      autoIndex: false,
    });
    return new Mongo(await connection.asPromise());
  }

  database(owner: string): Connection {
    return this.connection.useDb(`coppice_${owner}`, { useCache: true });
  }

  async ping(): Promise<void> {
    await this.connection.getClient().db('admin').command({ ping: 1 });
  }

  close(): Promise<void> {
    return this.connection.close();
  }
}

/** The driver's own collection, for documents that need neither casting nor hooks. */
export function collectionOf<Stored extends mongo.Document>(
  database: Connection,
  name: string,
): mongo.Collection<Stored> {
  return database.getClient().db(database.name).collection<Stored>(name);
}

/** Commits durably. The work runs again when it collides with another process's transaction. */
export async function inTransaction<Result>(
  database: Connection,
  work: (session: ClientSession) => Promise<Result>,
): Promise<Result> {
  const deadline = Date.now() + TRANSACTION_DEADLINE_MS;
  const client = database.getClient();
  let lookAt = Date.now() + BLOCKED_MS;
  return client.withSession((session) =>
    session.withTransaction(
      async () => {
        if (Date.now() > lookAt) {
          lookAt = Date.now() + BLOCKED_MS;
          // Where that is not allowed, MongoDB ends them in its own time.
          await abortAbandonedTransactions(client).catch(() => undefined);
        }
        if (Date.now() > deadline)
          throw new Unavailable('MongoDB did not take the change in time.');
        return work(session);
      },
      { readConcern: { level: 'snapshot' }, writeConcern: { w: 'majority' } },
    ),
  );
}

export function isDuplicateKey(error: unknown): boolean {
  return (error as { code?: unknown } | null)?.code === 11000;
}

/** For unordered upserts whose filter misses on purpose where the work is done already. */
export async function unlessDuplicates(writing: Promise<unknown>): Promise<void> {
  await writing.catch((error: Partial<mongo.MongoBulkWriteError>) => {
    const failures = [error.writeErrors ?? []].flat();
    if (failures.length === 0 || !failures.every(isDuplicateKey)) throw error as Error;
  });
}

async function connect(
  config: Config,
  lifetime: Lifetime,
  health: Health,
  logger: Logger,
): Promise<Mongo> {
  const url = config.require('MONGODB_URL');
  const mongo = await untilItWorks(
    () => Mongo.connect(url),
    lifetime.signal,
    (error) => {
      if (!(error as Error).name.endsWith('ServerSelectionError')) throw error;
      logger.warn(`Waiting for MongoDB: ${messageOf(error)}`);
    },
  );
  lifetime.onEnd(() => mongo.close());
  health.add('mongodb', () => mongo.ping());
  return mongo;
}

@Module({
  providers: [{ provide: Mongo, useFactory: connect, inject: [Config, Lifetime, Health, Logger] }],
  exports: [Mongo],
})
export class MongoModule {}

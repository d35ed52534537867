import type { Connection, mongo } from 'mongoose';
import { ConfigError, type Migration, collectionOf, migrate } from '#platform';

export interface StoredRecord {
  topic: string;
  partition: number;
  offset: number;
  key: string;
  value: string;
  at: Date;
}

/** How far a group has come in a partition. */
interface Cursor {
  _id: string;
  offset: number;
}

export interface LogStore {
  records: mongo.Collection<StoredRecord>;
  cursors: mongo.Collection<Cursor>;
}

export function logStore(database: Connection): LogStore {
  return { records: collectionOf(database, 'records'), cursors: collectionOf(database, 'cursors') };
}

const migrations: Migration[] = [
  (database) =>
    logStore(database).records.createIndexes([
      { key: { topic: 1, partition: 1, offset: 1 }, unique: true },
      { key: { key: 1 } },
    ]),
];

export async function prepareLogStore(database: Connection, partitions: number): Promise<void> {
  await migrate(database, migrations);
  const layout = await collectionOf<{ _id: string; partitions: number }>(
    database,
    'layout',
  ).findOneAndUpdate(
    { _id: 'layout' },
    { $setOnInsert: { partitions } },
    { upsert: true, returnDocument: 'after' },
  );
  if (layout?.partitions !== partitions) {
    throw new ConfigError(
      `The event log has ${layout?.partitions} partitions, and COPPICE_PARTITIONS is ${partitions}.`,
    );
  }
}

import type { Connection, mongo } from 'mongoose';
import type { Principal } from '#access';
import type { RestoreAnswer } from '#contracts';
import { type Migration, collectionOf } from '#platform';

/** Reads a collection as it was at the backup's moment. */
export type Reader = (collection: string, filter: mongo.Document) => AsyncIterable<mongo.Document>;

/** What one service adds to a backup, and how it takes that back. */
export class BackupPart {
  constructor(
    readonly database: Connection,
    readonly migrations: readonly Migration[],
    /** Each with the filter of its documents that a backup holds, and that a restore replaces. */
    readonly collections: Record<string, mongo.Document>,
  ) {}

  async *dump(read: Reader): AsyncGenerator<[collection: string, AsyncIterable<mongo.Document>]> {
    for (const [name, filter] of Object.entries(this.collections))
      yield await Promise.resolve([name, read(name, filter)]);
  }

  async clear(): Promise<void> {
    for (const [name, filter] of Object.entries(this.collections))
      await collectionOf(this.database, name).deleteMany(filter);
  }

  async insert(collection: string, documents: mongo.Document[]): Promise<void> {
    await collectionOf(this.database, collection).insertMany(documents, { ordered: false });
  }

  /** Runs once all is loaded and migrated. */
  resume?(actor: Principal): Promise<Omit<RestoreAnswer, 'documents'>>;
}

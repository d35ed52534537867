import { mongo } from 'mongoose';
import type { BackedUp, BackupLine } from '#contracts';
import { messageOf } from '#platform';
import type { BackupPart, Reader } from './backup-part.js';

const LINE_BYTES = 1_000_000;
const SNAPSHOT_TOO_OLD = 239;

/** A service's part, as its database was at one moment. Writes go on meanwhile. */
export async function* dump(
  service: BackedUp,
  part: BackupPart,
  asked?: string,
): AsyncGenerator<BackupLine> {
  const database = part.database.getClient().db(part.database.name);
  try {
    const at = asked ?? (await now(database));
    const [t = 0, i = 0] = at.split('.').map(Number);
    const readConcern = { level: 'snapshot', atClusterTime: new mongo.Timestamp({ t, i }) };
    const read: Reader = (find, filter) =>
      database.runCursorCommand({ find, filter, readConcern }).setBatchSize(1000);
    yield { kind: 'part', service, format: part.migrations.length, at };

    let documents = 0;
    for await (const [collection, found] of part.dump(read)) {
      let batch: Uint8Array[] = [];
      let bytes = 0;
      const line = (): BackupLine => ({
        kind: 'documents',
        collection,
        bson: Buffer.concat(batch).toString('base64'),
      });
      for await (const document of found) {
        documents++;
        batch.push(mongo.BSON.serialize(document));
        if ((bytes += batch.at(-1)!.length) < LINE_BYTES) continue;
        yield line();
        [batch, bytes] = [[], 0];
      }
      if (batch.length > 0) yield line();
    }
    yield { kind: 'end', documents };
  } catch (error) {
    const advice =
      " It took longer than MongoDB's minSnapshotHistoryWindowInSeconds, so raise that.";
    const isLate = (error as { code?: number }).code === SNAPSHOT_TOO_OLD;
    yield { kind: 'failure', detail: `${messageOf(error)}${isLate ? advice : ''}` };
  }
}

/** The latest moment that holds every acknowledged write. */
async function now(database: mongo.Db): Promise<string> {
  const command = { find: 'format', singleBatch: true, readConcern: { level: 'snapshot' } };
  const { cursor } = (await database.command(command)) as {
    cursor: { atClusterTime: mongo.Timestamp };
  };
  return `${cursor.atClusterTime.t}.${cursor.atClusterTime.i}`;
}

import { mongo } from 'mongoose';
import { type BackedUp, type BackupLine, InvalidInput, backupLine } from '#contracts';
import { migrate } from '#platform';
import type { BackupPart } from './backup-part.js';

const refusal = (message: string): Error => InvalidInput.at('body', message);

/** Replaces a service's data with its part of a backup, and returns how many documents that has. */
export async function load(
  service: BackedUp,
  part: BackupPart,
  lines: AsyncIterable<string>,
  isCheck: boolean,
): Promise<number> {
  let format: number | undefined;
  let documents = 0;
  for await (const text of lines) {
    const line = parsed(text);
    if (format === undefined) {
      if (line.kind !== 'part' || line.service !== service)
        throw refusal(`Is not the part "${service}" of a backup`);
      if (line.format > part.migrations.length)
        throw refusal(`Has format ${line.format} of "${service}", which takes a newer Coppice`);
      if (isCheck) return 0;
      format = line.format;
      await part.clear();
    } else if (line.kind === 'documents' && Object.hasOwn(part.collections, line.collection)) {
      const batch = documentsIn(Buffer.from(line.bson, 'base64'));
      await part.insert(line.collection, batch);
      documents += batch.length;
    } else if (line.kind === 'end' && line.documents === documents) {
      await migrate(part.database, part.migrations, format);
      return documents;
    } else throw refusal('Is damaged');
  }
  throw refusal('Ends too early');
}

function parsed(text: string): BackupLine {
  try {
    return backupLine.parse(JSON.parse(text));
  } catch {
    throw refusal('Has a line that no backup has');
  }
}

function documentsIn(bytes: Buffer): mongo.Document[] {
  const documents: mongo.Document[] = [];
  try {
    for (let at = 0; at < bytes.length || at === 0;)
      at = mongo.BSON.deserializeStream(bytes, at, 1, documents, documents.length, {});
  } catch {
    throw refusal('Has a document that is damaged');
  }
  return documents;
}

import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { BACKED_UP, BACKUP_VERSION, type BackedUp, type BackupLine, backupLine } from '#contracts';
import { linesOf } from '../files/lines.js';

/** Any line but one of documents, which only a service reads. */
export function outlineOf(text: string): BackupLine | undefined {
  return text.startsWith('{"kind":"documents"') ? undefined : backupLine.parse(JSON.parse(text));
}

function linesIn(path: string): AsyncIterable<string> {
  return linesOf(pipeline(createReadStream(path), createGunzip(), () => undefined));
}

/** Reads the whole file, which checks its sum. Returns when it was made, and the first line of each part. */
export async function verify(
  path: string,
): Promise<{ createdAt: string; parts: Map<BackedUp, string> }> {
  const parts = new Map<BackedUp, string>();
  let header: BackupLine | undefined;
  let ends = 0;
  try {
    for await (const text of linesIn(path)) {
      const line = outlineOf(text);
      header ??= line;
      if (header?.kind !== 'coppice-backup' || header.version > BACKUP_VERSION) break;
      if (line?.kind === 'part') parts.set(line.service, text);
      if (line?.kind === 'end') ends++;
    }
  } catch (error) {
    if (header)
      throw new Error(`The backup is damaged: ${(error as Error).message}.`, { cause: error });
  }
  if (header?.kind !== 'coppice-backup')
    throw new Error(
      'The file is no backup of Coppice, or it is damaged. An export goes to coppice import.',
    );
  if (header.version > BACKUP_VERSION) throw new Error('The backup takes a newer Coppice.');
  if (ends !== parts.size || BACKED_UP.some((service) => !parts.has(service)))
    throw new Error('The backup is not whole.');
  return { createdAt: header.createdAt, parts };
}

export async function* partOf(path: string, service: BackedUp): AsyncGenerator<string> {
  let isWithin = false;
  for await (const text of linesIn(path)) {
    const line = outlineOf(text);
    isWithin ||= line?.kind === 'part' && line.service === service;
    if (isWithin) yield `${text}\n`;
    if (isWithin && line?.kind === 'end') return;
  }
}

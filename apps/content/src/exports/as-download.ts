import { randomUUID } from 'node:crypto';
import { open, unlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { StreamableFile } from '@nestjs/common';
import contentDisposition from 'content-disposition';
import { stringify } from 'csv-stringify/sync';
import { SAFE_CSV } from '#contracts';

const BATCH_LENGTH = 262_144;

export type Write = (lines: AsyncIterable<string>) => Promise<void>;

/** It goes through a file, so that a slow reader does not outlast the snapshot, and a failure is an error. */
export async function asDownload(
  name: string,
  produce: (write: Write) => Promise<void>,
): Promise<StreamableFile> {
  const path = join(tmpdir(), `coppice-export-${randomUUID()}`);
  const file = await open(path, 'wx+', 0o600);
  try {
    await unlink(path);
    await produce(async (lines) => {
      let batch = '';
      for await (const line of lines) {
        if ((batch += line).length < BATCH_LENGTH) continue;
        await file.appendFile(batch);
        batch = '';
      }
      await file.appendFile(batch);
    });
    return new StreamableFile(file.createReadStream({ start: 0 }), {
      type: `${name.endsWith('.csv') ? 'text/csv' : 'application/jsonl'}; charset=utf-8`,
      disposition: contentDisposition(name),
      length: (await file.stat()).size,
    });
  } catch (error) {
    await file.close();
    throw error;
  }
}

export async function* csvLines(rows: AsyncIterable<unknown[]>): AsyncGenerator<string> {
  let bom = true;
  for await (const row of rows) {
    yield stringify([row], { ...SAFE_CSV, bom });
    bom = false;
  }
}

import { createWriteStream } from 'node:fs';
import { rename, rm, stat } from 'node:fs/promises';
import type { Transform } from 'node:stream';
import { pipeline } from 'node:stream/promises';

/** Writes to standard output for `-`. A file appears whole or not at all, and only its owner can read it. */
export async function saveFile(
  path: string,
  content: AsyncIterable<string | Buffer>,
  ...through: Transform[]
): Promise<void> {
  if (path === '-')
    return pipeline([content, ...through, process.stdout] as NodeJS.ReadWriteStream[]);
  // A device or a pipe must not be replaced.
  const isSpecial = await stat(path).then(
    (found) => !found.isFile(),
    () => false,
  );
  const draft = isSpecial ? path : `${path}.${process.pid}.part`;
  try {
    const file = createWriteStream(draft, { mode: 0o600, flush: !isSpecial });
    await pipeline([content, ...through, file] as NodeJS.ReadWriteStream[]);
    if (!isSpecial) await rename(draft, path);
  } catch (error) {
    if (!isSpecial) await rm(draft, { force: true }).catch(() => undefined);
    const { syscall, code } = error as NodeJS.ErrnoException;
    throw syscall === 'open' || syscall === 'write'
      ? new Error(`Cannot write ${path}: ${code}.`, { cause: error })
      : error;
  }
}

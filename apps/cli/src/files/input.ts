import { createReadStream, createWriteStream } from 'node:fs';
import { access, constants, mkdtemp, rm, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';

const REASONS: Record<string, string> = {
  ENOENT: 'there is no such file',
  ENOTDIR: 'there is no such file',
  EISDIR: 'it is a folder, not a file',
  EACCES: 'permission denied',
};

export async function inScratchFolder<Result>(
  work: (folder: string) => Promise<Result>,
): Promise<Result> {
  const folder = await mkdtemp(join(tmpdir(), 'coppice-'));
  try {
    return await work(folder);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** Hands on the path of a file that can be read more than once. `-` is standard input. */
export function useInput<Result>(
  path: string,
  use: (path: string) => Promise<Result>,
): Promise<Result> {
  return inScratchFolder(async (folder) => {
    let readable = path;
    try {
      if (path !== '-' && (await stat(path)).isFile()) await access(path, constants.R_OK);
      else {
        readable = join(folder, 'input');
        await pipeline(
          path === '-' ? process.stdin : createReadStream(path),
          createWriteStream(readable),
        );
      }
    } catch (error) {
      const { code = '', message } = error as NodeJS.ErrnoException;
      const source = path === '-' ? 'standard input' : path;
      throw new Error(`Cannot read ${source}: ${REASONS[code] ?? message}.`, { cause: error });
    }
    return use(readable);
  });
}

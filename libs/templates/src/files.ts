import { readdir, stat } from 'node:fs/promises';
import { join, sep } from 'node:path';

export interface Entry {
  path: string;
  /** Changes when the file does. */
  stamp: string;
}

/**
 * By their names below the folder, without hidden ones. Whatever a request names is looked up among
 * these and never made into a path, so it cannot lead out of the folder.
 */
export async function filesIn(folder: string): Promise<Map<string, Entry>> {
  const names = await readdir(folder, { recursive: true }).catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'ENOENT' && error.code !== 'ENOTDIR') throw error;
    return [];
  });
  const shown = names
    .filter((name) => !name.split(sep).some((part) => part.startsWith('.')))
    .sort();
  const entries = shown.map(async (name): Promise<[string, Entry][]> => {
    const path = join(folder, name);
    const found = await stat(path).catch(() => undefined);
    return found?.isFile()
      ? [[name.replaceAll(sep, '/'), { path, stamp: `${found.size} ${found.mtimeMs}` }]]
      : [];
  });
  return new Map((await Promise.all(entries)).flat());
}

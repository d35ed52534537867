import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import type { Command } from 'commander';

const REASONS: Record<string, string> = {
  ENOENT: 'there is no such file',
  ENOTDIR: 'there is no such file',
  EISDIR: 'it is a folder, not a file',
  EACCES: 'permission denied',
  ERR_FS_FILE_TOO_LARGE: 'it is too large',
};

/** The parsed options are the `ReadOptions` of `readTreeFile`. */
export function withColumnOptions(command: Command): Command {
  return command
    .option('--id-column <name>', "column with each row's id (default: found by name)")
    .option('--parent-column <name>', "column with the parent's id (default: found by name)")
    .option('--title-column <name>', 'column with the title (default: found by name, or the id)');
}

/** Reads a file, or standard input for `-`. */
export async function readInput(path: string): Promise<Buffer> {
  try {
    return await (path === '-' ? buffer(process.stdin) : readFile(path));
  } catch (error) {
    const { code = '', message } = error as NodeJS.ErrnoException;
    const source = path === '-' ? 'standard input' : path;
    throw new Error(`Cannot read ${source}: ${REASONS[code] ?? message}.`, { cause: error });
  }
}

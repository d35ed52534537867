import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync } from 'node:fs';
import { join, resolve } from 'node:path';
import envPaths from 'env-paths';
import { StackError } from '../stack-error.js';
import { remove } from '../system/files.js';
import { lock } from '../system/lock.js';
import type { Package } from './packages.js';

const PATIENCE_MS = 15 * 60_000;

export function cacheDirOf(env: NodeJS.ProcessEnv): string {
  return resolve(env.COPPICE_CACHE_DIR || envPaths('coppice', { suffix: '' }).cache);
}

export function cacheKey(item: Package): string {
  return `${item.name}-${item.version}${item.kind === 'wheel' ? `-${item.platformTag}` : ''}`;
}

/** Fills `target`; `scratch` is for whatever is not to be kept. */
export type Fill = (folders: { target: string; scratch: string }) => Promise<void>;

/** Returns the entry's folder, which appears in one rename: if it exists, it is complete. */
export async function cached(
  cacheDir: string,
  key: string,
  fill: Fill,
  signal: AbortSignal,
): Promise<string> {
  const entry = join(cacheDir, key);
  if (existsSync(entry)) return entry;

  const workshop = join(cacheDir, '.installing', key);
  mkdirSync(workshop, { recursive: true });
  const turn = await lock(`${workshop}.lock`, { timeoutMs: PATIENCE_MS, signal });
  if ('heldBy' in turn) {
    throw new StackError(`Process ${turn.heldBy} is still installing ${key} into ${cacheDir}.`);
  }
  try {
    if (existsSync(entry)) return entry;
    // A folder of its own, because the client of a killed install may still be writing.
    const scratch = mkdtempSync(join(workshop, 'attempt-'));
    const target = join(scratch, 'target');
    mkdirSync(target);
    await fill({ target, scratch });
    renameSync(target, entry);
    return entry;
  } finally {
    try {
      for (const attempt of readdirSync(workshop)) remove(join(workshop, attempt));
    } finally {
      turn.release();
    }
  }
}

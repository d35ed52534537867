import { readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import type { ZodType } from 'zod';
import { codeOf } from '../stack-error.js';

/** Writes for the owner's eyes only, and so that nobody ever reads half a file. */
export function writePrivate(path: string, text: string, { durable = false } = {}): void {
  const draft = `${path}.tmp`;
  writeFileSync(draft, text, { mode: 0o600, flush: durable });
  renameSync(draft, path);
}

export function writeJson(path: string, value: unknown): void {
  writePrivate(path, `${JSON.stringify(value, null, 2)}\n`);
}

export function readIfPresent(path: string): string | undefined {
  try {
    return readFileSync(path, 'utf8');
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    throw error;
  }
}

/** For notes that we can do without: a damaged one counts as missing. */
export function readNote<T>(path: string, schema: ZodType<T>): T | undefined {
  const text = readIfPresent(path);
  try {
    return text === undefined ? undefined : schema.parse(JSON.parse(text));
  } catch {
    return undefined;
  }
}

export function remove(path: string): void {
  rmSync(path, { recursive: true, force: true, maxRetries: 3 });
}

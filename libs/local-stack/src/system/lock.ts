import { randomUUID } from 'node:crypto';
import { mkdirSync, readdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { codeOf } from '../stack-error.js';
import { readNote, remove } from './files.js';
import { identify, isAlive, processIdentity } from './process-identity.js';
import { waitUntil } from './wait.js';

export type LockResult = { release: () => void } | { heldBy: number };

/**
 * The lock is a folder with one uniquely named ticket in it. Renaming a folder onto another works
 * only while that one is empty, so one contender wins. A dead holder's ticket is removed by its
 * name, so a slow contender can never remove the ticket of a quicker one.
 */
export async function lock(
  path: string,
  patience: { timeoutMs: number; signal?: AbortSignal },
): Promise<LockResult> {
  const ticket = randomUUID();
  let heldBy: number | undefined;
  await waitUntil(() => {
    do heldBy = liveHolder(path);
    while (heldBy === undefined && !claim(path, ticket));
    return heldBy === undefined;
  }, patience);
  return heldBy === undefined ? { release: () => remove(join(path, ticket)) } : { heldBy };
}

function claim(path: string, ticket: string): boolean {
  const draft = `${path}.${ticket}`;
  mkdirSync(draft, { mode: 0o700 });
  try {
    writeFileSync(join(draft, ticket), JSON.stringify(identify(process.pid)), { mode: 0o600 });
    renameSync(draft, path);
    return true;
  } catch (error) {
    if (codeOf(error) === 'ENOTEMPTY' || codeOf(error) === 'EEXIST') return false;
    throw error;
  } finally {
    remove(draft);
  }
}

/** Clears the tickets of the dead on its way. */
function liveHolder(path: string): number | undefined {
  for (const ticket of ticketsIn(path)) {
    const holder = readNote(join(path, ticket), processIdentity);
    if (holder && isAlive(holder)) return holder.pid;
    remove(join(path, ticket));
  }
  return undefined;
}

function ticketsIn(path: string): string[] {
  try {
    return readdirSync(path);
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return [];
    throw error;
  }
}

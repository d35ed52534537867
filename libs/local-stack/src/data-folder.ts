import { chmodSync, mkdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { catalog } from './catalog.js';
import { StackError } from './stack-error.js';
import { readNote, remove, writeJson } from './system/files.js';
import { lock } from './system/lock.js';
import { identify, isAlive, processIdentity, signalGroup } from './system/process-identity.js';
import type { Surroundings } from './system/tethered-process.js';
import { waitUntil } from './system/wait.js';
import type { ServerName } from './types.js';

// An owner that has just been killed takes a moment to disappear.
const OWNER_PATIENCE_MS = 300;
const LEFTOVER_PATIENCE_MS = 2000;

export interface StackStatus {
  env: Record<string, string>;
  pids: Partial<Record<ServerName, number>>;
}

/** The folder of a stack, held by one process at a time. Entries of others are left alone. */
export class DataFolder {
  private constructor(
    private readonly path: string,
    private readonly unlock: () => void,
  ) {}

  static async claim(dataDir: string): Promise<DataFolder> {
    const path = resolve(dataDir);
    mkdirSync(path, { recursive: true, mode: 0o700 });
    chmodSync(path, 0o700);
    const turn = await lock(join(path, 'stack.lock'), { timeoutMs: OWNER_PATIENCE_MS });
    if ('heldBy' in turn) {
      throw new StackError(
        `The data folder ${path} is in use by process ${turn.heldBy}. Stop it, or use another folder.`,
      );
    }
    const folder = new DataFolder(path, turn.release);
    try {
      folder.withdrawStatus();
      const names = Object.keys(catalog) as ServerName[];
      await Promise.all(names.map((name) => folder.endLeftover(name)));
      return folder;
    } catch (error) {
      turn.release();
      throw error;
    }
  }

  /** Creates the server's folder, in which its processes run and are recorded. */
  surroundingsOf(name: ServerName, env: NodeJS.ProcessEnv): Surroundings {
    const cwd = join(this.path, name);
    mkdirSync(cwd, { recursive: true, mode: 0o700 });
    return {
      cwd,
      // The servers refuse a locale that is not installed, and Java needs UTF-8 for file names.
      env: { ...env, LC_ALL: process.platform === 'darwin' ? 'en_US.UTF-8' : 'C.UTF-8' },
      logPath: join(this.path, `${name}.log`),
      onSpawn: (pid) => writeJson(this.processFile(name), identify(pid)),
    };
  }

  publishStatus(status: StackStatus): void {
    writeJson(join(this.path, 'stack.json'), status);
  }

  release(): void {
    try {
      this.withdrawStatus();
    } finally {
      this.unlock();
    }
  }

  private withdrawStatus(): void {
    remove(join(this.path, 'stack.json'));
  }

  private processFile(name: ServerName): string {
    return join(this.path, name, 'process.json');
  }

  /** The server of a killed owner is already shutting down, and is hurried only if it is slow. */
  private async endLeftover(name: ServerName): Promise<void> {
    const leftover = readNote(this.processFile(name), processIdentity);
    if (!leftover) return;
    const gone = (): boolean => !isAlive(leftover);
    if (await waitUntil(gone, { timeoutMs: LEFTOVER_PATIENCE_MS })) return;
    signalGroup(leftover.pid, 'SIGKILL');
    if (await waitUntil(gone, { timeoutMs: 10_000 })) return;
    throw new StackError(
      `${catalog[name].label} still runs on ${this.path} as process ${leftover.pid} and cannot be ended.`,
    );
  }
}

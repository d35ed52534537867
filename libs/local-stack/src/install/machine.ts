import { existsSync } from 'node:fs';
import { join } from 'node:path';
import which from 'which';

/** Everything that the choice of a source depends on. */
export interface Machine {
  platform: NodeJS.Platform;
  arch: string;
  env: NodeJS.ProcessEnv;
  /** The full path of a command on PATH. */
  find: (command: string) => string | undefined;
  hasLibrary: (file: string) => boolean;
  isCached: (key: string) => boolean;
}

const LIBRARY_FOLDERS = [
  '/usr/lib/x86_64-linux-gnu',
  '/usr/lib/aarch64-linux-gnu',
  '/lib/x86_64-linux-gnu',
  '/lib/aarch64-linux-gnu',
  '/usr/lib64',
  '/lib64',
  '/usr/lib',
];

export function thisMachine(env: NodeJS.ProcessEnv, cacheDir: string): Machine {
  return {
    platform: process.platform,
    arch: process.arch,
    env,
    find: (command) => which.sync(command, { path: env.PATH, nothrow: true }) ?? undefined,
    hasLibrary: (file) => LIBRARY_FOLDERS.some((folder) => existsSync(join(folder, file))),
    isCached: (key) => existsSync(join(cacheDir, key)),
  };
}

export function findJava({ env, find }: Machine): string | undefined {
  return (env.JAVA_HOME ? find(join(env.JAVA_HOME, 'bin', 'java')) : undefined) ?? find('java');
}

export function findPip({ find }: Machine): string | undefined {
  return find('pip3') ?? find('pip');
}

import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { StackError } from '../stack-error.js';
import { readIfPresent, remove, writePrivate } from '../system/files.js';
import { LOOPBACK } from '../system/ports.js';
import { bringUpReplicaSet, REPLICA_SET, USER } from './mongodb-replica-set.js';
import type { Recipe } from './recipe.js';
import { secretIn } from './secret.js';

const OLDEST_MAJOR = 6;

export function mongodbRecipe(folder: string, binary: string): Recipe {
  const data = join(folder, 'data');
  const versionFile = join(folder, 'version');
  // Exists until the first start has succeeded: while it does, the data is nobody's yet.
  const unfinished = join(folder, 'initialising');
  const password = secretIn(join(folder, 'password'));
  secretIn(join(folder, 'keyfile'));

  function beginAfresh(major: number): void {
    writePrivate(unfinished, '');
    remove(data);
    writePrivate(versionFile, `${major}\n`, { durable: true });
    mkdirSync(data, { mode: 0o700 });
  }

  function requireSameVersion(major: number): void {
    const recorded = readIfPresent(versionFile)?.trim();
    if (!recorded || recorded === String(major)) return;
    throw new StackError(
      `The data in ${folder} was written by MongoDB ${recorded}, but ${binary} is MongoDB ${major}. ` +
        `Name a MongoDB ${recorded} in COPPICE_MONGOD. To change versions, run \`coppice backup\` ` +
        'with the old one, then `coppice restore` into an empty data folder with the new one.',
    );
  }

  return {
    portCount: 1,

    async prepare({ ports: [port], run }) {
      const output = await run({ file: binary, args: ['--version'] }, `${binary} does not run`);
      const major = Number(/db version v(\d+)\./.exec(output)?.[1] ?? 0);
      if (major < OLDEST_MAJOR) {
        throw new StackError(
          `${binary} is not MongoDB ${OLDEST_MAJOR}.0 or later. Name one in COPPICE_MONGOD.`,
        );
      }
      if (existsSync(unfinished) || !existsSync(data)) beginAfresh(major);
      else requireSameVersion(major);
      return { file: binary, args: argumentsFor(folder, port) };
    },

    async whenReady([port], signal) {
      await bringUpReplicaSet({ port, password, isNew: existsSync(unfinished), signal });
      remove(unfinished);
    },

    address: ([port]) =>
      `mongodb://${USER}:${password}@${LOOPBACK}:${port}/coppice?authSource=admin&directConnection=true`,
  };
}

function argumentsFor(folder: string, port: number): string[] {
  return [
    ...['--dbpath', join(folder, 'data'), '--keyFile', join(folder, 'keyfile')],
    ...['--bind_ip', LOOPBACK, '--port', String(port), '--nounixsocket', '--quiet'],
    ...['--replSet', REPLICA_SET, '--wiredTigerCacheSizeGB', '1'],
    // Otherwise it waits 15 s on SIGTERM for other members to take over.
    ...['--setParameter', 'shutdownTimeoutMillisForSignaledShutdown=0'],
  ];
}

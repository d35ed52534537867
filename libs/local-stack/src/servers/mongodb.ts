import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { StackError } from '../stack-error.js';
import { readIfPresent, remove, writePrivate } from '../system/files.js';
import { LOOPBACK } from '../system/ports.js';
import {
  awaitPrimary,
  initiateSet,
  readdressSet,
  REPLICA_SET,
  USER,
} from './mongodb-replica-set.js';
import type { Preparation, Recipe } from './recipe.js';
import { secretIn } from './secret.js';

const OLDEST_MAJOR = 6;

// Background jobs must not write behind the oplog's back.
const OUTSIDE_SET = [
  ...['--setParameter', 'ttlMonitorEnabled=false'],
  ...['--setParameter', 'disableLogicalSessionCacheRefresh=true'],
];

export function mongodbRecipe(folder: string, binary: string): Recipe {
  const data = join(folder, 'data');
  const versionFile = join(folder, 'version');
  const setPortFile = join(folder, 'replica-set-port');
  // Exists until the first start has succeeded: while it does, the data is nobody's yet.
  const unfinished = join(folder, 'initialising');
  const password = secretIn(join(folder, 'password'));
  const key = secretIn(join(folder, 'keyfile'));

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

  async function followPort({ ports: [port], maintain }: Preparation): Promise<void> {
    if (readIfPresent(setPortFile) === String(port)) return;
    remove(setPortFile);
    await maintain(
      { file: binary, args: [...argumentsFor(folder, port), ...OUTSIDE_SET] },
      (signal) => readdressSet({ port, signal }, key),
    );
  }

  return {
    portCount: 1,

    async prepare(preparation) {
      const { ports, run } = preparation;
      const output = await run({ file: binary, args: ['--version'] }, `${binary} does not run`);
      const major = Number(/db version v(\d+)\./.exec(output)?.[1] ?? 0);
      if (major < OLDEST_MAJOR) {
        throw new StackError(
          `${binary} is not MongoDB ${OLDEST_MAJOR}.0 or later. Name one in COPPICE_MONGOD.`,
        );
      }
      if (existsSync(unfinished) || !existsSync(data)) {
        beginAfresh(major);
      } else {
        requireSameVersion(major);
        await followPort(preparation);
      }
      return { file: binary, args: [...argumentsFor(folder, ports[0]), '--replSet', REPLICA_SET] };
    },

    async whenReady([port], signal) {
      const bringUp = existsSync(unfinished) ? initiateSet : awaitPrimary;
      await bringUp({ port, signal }, password);
      writePrivate(setPortFile, String(port));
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
    ...['--wiredTigerCacheSizeGB', '1'],
    // It samples the machine every second, which is most of what an idle server does.
    ...['--setParameter', 'diagnosticDataCollectionEnabled=false'],
    // A write that is waited for flushes the journal itself.
    ...['--journalCommitInterval', '500'],
    // Otherwise it waits 15 s on SIGTERM for other members to take over.
    ...['--setParameter', 'shutdownTimeoutMillisForSignaledShutdown=0'],
  ];
}

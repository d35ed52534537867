import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { benchAdmin } from './admin.js';
import { benchCache } from './cache.js';
import { benchDelivery } from './delivery.js';
import { benchSiblings, benchTrash } from './editing.js';
import type { Finding } from './finding.js';
import { benchIdle } from './footprint.js';
import { benchHierarchy } from './hierarchy.js';
import { benchImport } from './imports.js';
import { FLOODS, SMALL_HEAP, benchOverload } from './overload.js';
import { type Mode, Platform } from './platform.js';
import { benchColdPage, benchHotPages, benchWholeTree } from './reads.js';
import { benchSecurity } from './security.js';
import { benchSites } from './sites.js';
import { benchMove, benchPublish } from './writes.js';

async function* benchPlatform(mode: Mode): AsyncGenerator<Finding> {
  const folder = mkdtempSync(join(tmpdir(), 'coppice-bench-'));
  let platform = await Platform.start(mode, folder, { COPPICE_MEMORY_CACHE_BYTES: '0' });
  try {
    await platform.plant('medium', 6000);
    yield* await benchWholeTree(platform, 'medium');

    await platform.plant('small', 1000);
    await platform.plant('large', 100_000);
    yield* await benchDelivery(
      platform,
      { tree: 'small', size: 1000 },
      { tree: 'large', size: 100_000 },
    );

    yield* await benchColdPage(platform, 'large');

    await platform.stop();
    platform = await Platform.start(mode, folder);
    await platform.atRest('large');
    yield* await benchHotPages(platform, 'large');
    yield* await benchPublish(platform, 'small', 'large');
    yield* await benchSecurity(platform, 'large');
    yield* await benchMove(platform, 'large');

    yield* await benchCache(platform);

    await platform.plant('few', 51, 50);
    await platform.plant('many', 50_000, 50_000);
    yield* await benchSiblings(platform, 'few', 'many');
    yield* await benchTrash(platform, 'few', 'many');
  } finally {
    await platform.stop();
    rmSync(folder, { recursive: true, force: true });
  }
}

async function* onItsOwn(
  mode: Mode,
  bench: (platform: Platform) => AsyncGenerator<Finding>,
  env?: NodeJS.ProcessEnv,
): AsyncGenerator<Finding> {
  const folder = mkdtempSync(join(tmpdir(), 'coppice-bench-'));
  const platform = await Platform.start(mode, folder, env);
  try {
    yield* bench(platform);
  } finally {
    await platform.stop();
    rmSync(folder, { recursive: true, force: true });
  }
}

const suites: Record<string, () => Promise<Finding[]> | AsyncIterable<Finding>> = {
  hierarchy: benchHierarchy,
  embedded: () => benchPlatform('embedded'),
  cluster: () => benchPlatform('cluster'),
  'import-embedded': () => onItsOwn('embedded', benchImport),
  'import-cluster': () => onItsOwn('cluster', benchImport),
  admin: () => onItsOwn('embedded', benchAdmin),
  idle: benchIdle,
  async *overload() {
    for (const flood of Object.entries(FLOODS))
      yield* onItsOwn('embedded', (platform) => benchOverload(platform, ...flood), SMALL_HEAP);
  },
  sites: () => onItsOwn('embedded', benchSites),
};

const asked = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(suites);
console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}`);
for (const name of asked) {
  const suite = suites[name];
  if (!suite) throw new Error(`"${name}" is not one of: ${Object.keys(suites).join(', ')}`);
  console.log(`\n${name}`);
  for await (const { work, measured, target, met } of await suite()) {
    if (met === undefined) console.log(`          ${work}: ${measured}`);
    else console.log(`  ${met ? 'met   ' : 'MISSED'}  ${work}: ${measured}; target: ${target}`);
    if (met === false) process.exitCode = 1;
  }
}

import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { Redis } from 'ioredis';
import { treeKeys } from '#read-model';
import type { Finding } from './finding.js';
import { inTurns, megabytes, ratio, times } from './measure.js';
import { Platform, fetchOk } from './platform.js';

/** What a planted tree costs in Redis, and how fast it is built there again. */
export async function benchReadModel(
  platform: Platform,
  tree: string,
  size: number,
): Promise<Finding[]> {
  const redis = new Redis(platform.redisUrl);
  try {
    return [
      await benchMemory(platform, redis, tree, size),
      await benchRebuild(platform, redis, tree),
    ];
  } finally {
    redis.disconnect();
  }
}

async function benchMemory(
  { url }: Platform,
  redis: Redis,
  tree: string,
  size: number,
): Promise<Finding> {
  let [used, json] = [0, 0];
  for (const key of await redis.keys(`*{${tree}}*`))
    used += (await redis.memory('USAGE', key, 'SAMPLES', 0)) ?? 0;
  const step = 97;
  for (let n = 0; n < size; n += step)
    json += step * (await fetchOk(`${url}/api/trees/${tree}/nodes/n${n}`)).body.length;
  return {
    work: 'Memory in Redis, against the JSON of the live nodes',
    measured: `${times(used / json)} (${megabytes(used)}, ${megabytes(json)})`,
    target: 'at most 3×',
    met: used <= 3 * json,
  };
}

async function benchRebuild(platform: Platform, redis: Redis, tree: string): Promise<Finding> {
  const { nodes, bodies, index } = treeKeys(tree);
  const records: string[][] = [];
  for (const [n, key] of [nodes, bodies].entries())
    for (const pair of Object.entries(await redis.hgetall(key)))
      records.push(['hset', `bench:${n}`, ...pair]);
  for (const member of await redis.zrange(index, '0', '-1'))
    records.push(['zadd', 'bench:2', '0', member]);

  const { rebuild, plain } = await inTurns(
    3,
    {
      async rebuild() {
        await platform.finished('/rebuilds', await platform.admin('POST', '/rebuilds', { tree }));
      },
      async plain() {
        for (let from = 0; from < records.length; from += 1000)
          await redis.pipeline(records.slice(from, from + 1000)).exec();
        await redis.unlink('bench:0', 'bench:1', 'bench:2');
      },
    },
    6000,
  );
  await platform.atRest(tree);
  return {
    work: 'The rate of a rebuild, against pipelined writes of the same records',
    measured: ratio(plain, rebuild),
    target: 'at least 0.2×',
    met: plain / rebuild >= 0.2,
  };
}

/** An embedded platform with a site of 10,000 pages, started again and then left alone. */
export async function* benchIdle(): AsyncGenerator<Finding> {
  const folder = mkdtempSync(join(tmpdir(), 'coppice-bench-'));
  let platform = await Platform.start('embedded', folder);
  try {
    await platform.plant('site', 10_000);
    await platform.stop();
    const start = performance.now();
    platform = await Platform.start('embedded', folder);
    await fetchOk(`${platform.url}/health/ready`);
    const seconds = (performance.now() - start) / 1000;
    yield {
      work: 'A warm start until ready',
      measured: `${seconds.toFixed(1)} s`,
      target: 'within 10 s',
      met: seconds <= 10,
    };

    await fetchOk(`${platform.url}/page-0?site=site`);
    // V8 gives memory back once, in the first two minutes of quiet.
    await setTimeout(120_000);
    const pids = [platform.contentPid, ...platform.serverPids];
    const before = pids.map(ticksOf);
    await setTimeout(60_000);
    // A tick is a hundredth of a second.
    const shares = pids.map((pid, n) => (ticksOf(pid) - (before[n] ?? 0)) / 60);
    const total = shares.reduce((sum, share) => sum + share);
    yield {
      work: 'Idle use of a core by Node, MongoDB and Redis',
      measured: `${total.toFixed(1)}% (${shares.map((share) => share.toFixed(1)).join(' + ')})`,
      target: 'under 2%',
      met: total < 2,
    };
    const resident = platform.memory('VmRSS');
    yield {
      work: 'Idle memory of Node',
      measured: megabytes(resident),
      target: 'under 350 MB',
      met: resident < 350e6,
    };
  } finally {
    await platform.stop();
    rmSync(folder, { recursive: true, force: true });
  }
}

function ticksOf(pid: number): number {
  const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').replace(/.*\) /, '').split(' ');
  return Number(fields[11]) + Number(fields[12]);
}

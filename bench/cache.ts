import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { freePort } from '#local-stack';
import type { Finding } from './finding.js';
import { atMost, median, ratio } from './measure.js';
import { type Fetched, type Platform, fetchOk } from './platform.js';

const SIZE = 10_000;
const SAMPLES = 300;
const AT_ONCE = 8;

/** Longer than a purge takes to be repeated. */
const SETTLE_MS = 6000;

export async function benchCache(platform: Platform): Promise<Finding[]> {
  const tree = 'cached';
  await platform.plant(tree, SIZE);
  const nodes = JSON.parse(
    (await fetchOk(`${platform.url}/api/trees/${tree}?format=flat`)).body.toString(),
  ) as { url: string }[];
  const pathOf = (url: string): string => `/api/web_response_by_path?site=${tree}&path=${url}`;
  const paths = nodes.slice(1).map(({ url }) => pathOf(url));
  const publish = (key: string, changes: object): Promise<Fetched> =>
    platform.admin('PUT', `/trees/${tree}/nodes/${key}?force=true&action=publish`, changes);

  return withVarnish(platform, async (varnish) => {
    const share = async (test: (path: string) => Promise<boolean>): Promise<number> => {
      let [count, next] = [0, 0];
      const lane = async (): Promise<void> => {
        for (let path; (path = paths[next++]);) if (await test(path)) count++;
      };
      await Promise.all(Array.from({ length: AT_ONCE }, lane));
      return count;
    };
    const hits = (): Promise<number> =>
      share(async (path) => (await fetchOk(varnish + path)).header('x-cache') === 'HIT');
    await hits();
    if ((await hits()) !== SIZE) throw new Error('Varnish does not hold every page.');
    await publish(`n${SIZE - 1}`, { fields: { content: 'Changed' } });
    await setTimeout(SETTLE_MS);
    const kept = await hits();

    const [direct, proxied]: [number[], number[]] = [[], []];
    for (let n = 0; n < 2 * SAMPLES; n++) {
      await setTimeout(10);
      const [start, content] = [performance.now(), `Text ${n}`];
      const write = await publish(`n${SIZE - 2 - n}`, { fields: { content } });
      if (n % 2 === 0) await platform.pageAfter(tree, write);
      else {
        const url = varnish + pathOf((JSON.parse(write.body.toString()) as { url: string }).url);
        while (!(await fetchOk(url)).body.includes(`"${content}"`)) await setTimeout(1);
      }
      (n % 2 === 0 ? direct : proxied).push(performance.now() - start);
    }

    await publish('n1', { title: 'Renamed', slug: 'renamed' });
    await platform.admin('POST', `/trees/${tree}/nodes/n25/move`, { parentId: 'n3' });
    await setTimeout(SETTLE_MS);
    const stale = await share(
      async (path) =>
        !(await fetchOk(varnish + path)).body.equals((await fetchOk(platform.url + path)).body),
    );
    const p99 = (times: number[]): number =>
      times.toSorted((a, b) => a - b)[Math.ceil(times.length * 0.99) - 1] ?? NaN;
    return [
      {
        work: "Of 10,000 cached pages, hits after a leaf's body changes",
        measured: `${kept / 100}%`,
        target: 'at least 99.9%',
        met: kept >= SIZE * 0.999,
      },
      atMost(
        'Publish until fresh through Varnish, against until readable',
        median(proxied),
        median(direct),
        3,
      ),
      { work: 'The same at the 99th percentile', measured: ratio(p99(proxied), p99(direct)) },
      {
        work: 'Stale pages after those edits, a rename and a move',
        measured: String(stale),
        target: 'none',
        met: stale === 0,
      },
    ];
  });
}

async function withVarnish<Result>(
  platform: Platform,
  work: (url: string) => Promise<Result>,
): Promise<Result> {
  const folder = mkdtempSync(join(tmpdir(), 'coppice-varnish-'));
  const vcl = readFileSync('deploy/varnish/default.vcl', 'utf8');
  writeFileSync(join(folder, 'vcl'), vcl.replace('"3000"', `"${new URL(platform.url).port}"`));
  const address = `127.0.0.1:${await freePort()}`;
  const args = [
    '-F',
    '-j',
    'none',
    '-n',
    join(folder, 'work'),
    '-T',
    'none',
    '-a',
    address,
    '-f',
    join(folder, 'vcl'),
    '-s',
    'malloc,256m',
  ];
  const varnish = spawn('varnishd', args, {
    stdio: 'ignore',
    env: { PATH: `${process.env.PATH}:/usr/sbin` },
  });
  const url = `http://${address}`;
  try {
    await once(varnish, 'spawn');
    while (varnish.exitCode === null && !(await fetchOk(`${url}/health/live`).catch(() => false)))
      await setTimeout(100);
    const { id } = JSON.parse(
      (await platform.admin('POST', '/cache-targets', { kind: 'varnish', url })).body.toString(),
    ) as { id: string };
    return await work(url).finally(() => platform.admin('DELETE', `/cache-targets/${id}`));
  } finally {
    if (varnish.kill()) await once(varnish, 'exit');
    rmSync(folder, { recursive: true, force: true });
  }
}

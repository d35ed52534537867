import { once } from 'node:events';
import { type Socket, connect } from 'node:net';
import { setTimeout } from 'node:timers/promises';
import { Pool } from 'undici';
import type { Finding } from './finding.js';
import { megabytes, times } from './measure.js';
import { type Platform, fetchOk } from './platform.js';

const [NODES, CLIENTS, HALF_MS] = [20_000, 3000, 30_000];
/** As in a container of 1.5 GB. With more room V8 collects late, and memory creeps up for minutes. */
export const SMALL_HEAP = { NODE_OPTIONS: '--max-old-space-size=768' };

/** It ends a flood before the machine runs out of memory. */
const RUNAWAY_BYTES = 4e9;

/** Notes each outcome, and gives a function that ends the load. */
type Flood = (platform: Platform, note: (outcome: string) => void) => () => Promise<unknown>;

type Request = Parameters<Pool['request']>[0];

/** Each client asks again soon after it has an answer, or has given up on one. */
function asking(clients: number, patienceMs: number, request: (n: number) => Request): Flood {
  return ({ url, token }, note) => {
    const pool = new Pool(url, { connections: clients });
    let count = 0;
    const ask = async (): Promise<string> => {
      const { method, ...rest } = request(count++);
      const { statusCode, body } = await pool.request({
        method,
        ...rest,
        ...(method === 'PUT' && {
          headers: { authorization: `Bearer ${token}`, 'content-type': 'application/json' },
        }),
        signal: AbortSignal.timeout(patienceMs),
      });
      await body.dump({ limit: Infinity });
      return String(statusCode);
    };
    const all = Array.from({ length: clients }, async () => {
      while (!pool.destroyed) {
        const outcome = await ask().catch(() => 'given up');
        if (!pool.destroyed) note(outcome);
        await setTimeout(1000);
      }
    });
    return () => Promise.all([pool.destroy(), ...all]);
  };
}

/** They read the first bytes of an answer that is made for each, and no more. */
const stalling: Flood = ({ url }, note) => {
  const sockets: Socket[] = [];
  const opening = setInterval(() => {
    const socket = connect(Number(new URL(url).port), '127.0.0.1').on('error', () => undefined);
    socket.write(`GET /api/trees/site?n=${sockets.push(socket)} HTTP/1.1\r\nHost: any\r\n\r\n`);
    once(socket, 'readable').then(
      () => note(String(socket.read(12)).slice(9)),
      () => undefined,
    );
  }, 20);
  return () => {
    clearInterval(opening);
    return Promise.resolve(sockets.map((socket) => socket.destroy()));
  };
};

const save = (bytes: number): ((n: number) => Request) => {
  const body = Buffer.from(JSON.stringify({ fields: { content: 'word '.repeat(bytes / 5) } }));
  return (n) => ({
    method: 'PUT',
    path: `/admin/api/trees/site/nodes/n${n % 20}?force=true`,
    body,
  });
};

export const FLOODS: Record<string, Flood> = {
  'Readers of whole trees and sitemaps': asking(CLIENTS, 30_000, (n) => ({
    method: 'GET',
    path: n % 2 ? `/api/trees/site?format=flat&n=${n}` : `/sitemap.xml?site=site&n=${n}`,
  })),
  'Readers who stop reading': stalling,
  'Writers of 500 kB': asking(CLIENTS / 6, 30_000, save(500_000)),
  'Writers who give up after a second': asking(CLIENTS / 3, 1000, save(20_000)),
};

/** Far more than a platform can do. It must refuse the rest, and be well again afterwards. */
export async function* benchOverload(
  platform: Platform,
  work: string,
  flood: Flood,
): AsyncGenerator<Finding> {
  await platform.plant('site', NODES);
  const outcomes: Record<string, number> = {};
  const end = flood(platform, (outcome) => (outcomes[outcome] = (outcomes[outcome] ?? 0) + 1));
  const [early, late] = [await peakOf(platform), await peakOf(platform)];
  await end();
  const seconds = await secondsUntilWell(platform);

  const answers = Object.entries(outcomes).map(([outcome, count]) => `${count} × ${outcome}`);
  const areRight = Object.keys(outcomes).every((each) => /^(200|503|given up)$/.test(each));
  yield {
    work: `${work}: memory in the second half, against the first`,
    measured: `${times(late / early)} (${megabytes(late)}); ${answers.join(', ')}; well after ${seconds} s`,
    target: 'at most 1.25×, and no answer but 200 and 503',
    met: late <= 1.25 * early && late < RUNAWAY_BYTES && areRight,
  };
}

async function peakOf(platform: Platform): Promise<number> {
  const until = performance.now() + HALF_MS;
  let peak = 0;
  while (performance.now() < until && peak < RUNAWAY_BYTES) {
    await setTimeout(100);
    peak = Math.max(peak, platform.memory('VmRSS'));
  }
  return peak;
}

async function secondsUntilWell(platform: Platform): Promise<number> {
  const start = performance.now();
  for (const ask of [
    (): Promise<unknown> => platform.admin('PUT', '/trees/site/nodes/n0?force=true', {}),
    (): Promise<unknown> => fetchOk(`${platform.url}/sitemap.xml?site=site`),
  ])
    while (!(await ask().catch(() => false))) await setTimeout(100);
  return Math.ceil((performance.now() - start) / 1000);
}

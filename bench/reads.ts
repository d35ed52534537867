import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { withBaselines } from './baselines/with-baselines.js';
import type { Finding } from './finding.js';
import { inTurns, median, ms, ratio, times } from './measure.js';
import { type Platform, fetchOk } from './platform.js';

/** Needs a platform whose memory cache is off. */
export function benchWholeTree(platform: Platform, tree: string): Promise<Finding[]> {
  return withBaselines({ mongodbUrl: platform.mongodbUrl, tree, page: '' }, async (baseline) => {
    const ours = `${platform.url}/api/trees/${tree}`;
    const { body } = await fetchOk(ours);
    const same = (url: string) => async (): Promise<void> => {
      if (!(await fetchOk(url)).body.equals(body)) throw new Error(`${url} sends another answer.`);
    };
    const { gateway, one } = await inTurns(60, {
      gateway: same(ours),
      one: same(`${baseline}/one-query`),
    });
    const { perNode } = await inTurns(3, { perNode: same(`${baseline}/query-per-node`) });
    const row = (rival: string, theirs: number, factor: number): Finding => ({
      work: `A 6,000-node tree, against ${rival}`,
      measured: `${times(theirs / gateway)} faster (${ms(gateway)}, ${ms(theirs)})`,
      target: `${factor}× faster`,
      met: theirs / gateway >= factor,
    });
    return [row('a query per node', perNode, 100), row('one query and assembly', one, 5)];
  });
}

const PAGE = '/page-0/page-1/page-11';
const jsonOf = ({ url }: Platform, tree: string): string =>
  `${url}/api/web_response_by_path?site=${tree}&path=${PAGE}`;
const htmlOf = ({ url }: Platform, tree: string): string => `${url}${PAGE}?site=${tree}`;

/** Needs a platform whose memory cache is off. */
export async function benchColdPage(platform: Platform, tree: string): Promise<Finding[]> {
  const { html, json } = await inTurns(400, {
    html: () => fetchOk(htmlOf(platform, tree)),
    json: () => fetchOk(jsonOf(platform, tree)),
  });
  return [{ work: 'A cold HTML page, against the cold JSON page', measured: ratio(html, json) }];
}

export async function benchHotPages(platform: Platform, tree: string): Promise<Finding[]> {
  return [
    await benchHot(platform, tree, 'A hot page', jsonOf(platform, tree)),
    await benchHot(platform, tree, 'A hot HTML page', htmlOf(platform, tree)),
  ];
}

async function benchHot(
  platform: Platform,
  tree: string,
  name: string,
  ours: string,
): Promise<Finding> {
  const page = (await fetchOk(ours)).body.toString();
  return withBaselines({ mongodbUrl: platform.mongodbUrl, tree, page }, async (baseline) => {
    const rounds: [gateway: number, bare: number][] = [];
    for (let round = 0; round < 6; round++) {
      rounds.push([await requestsASecond(ours), await requestsASecond(`${baseline}/page`)]);
    }
    const warm = rounds.slice(1);
    const [gateway, bare] = [
      median(warm.map(([rate]) => rate)),
      median(warm.map(([, rate]) => rate)),
    ];
    return {
      work: `${name}, against bare Fastify`,
      measured: `${times(gateway / bare)} (${Math.round(gateway)} and ${Math.round(bare)} a second)`,
      target: 'at least 0.5×',
      met: gateway / bare >= 0.5,
    };
  });
}

/** With wrk, since a load generator in JavaScript would be the limit for both servers. */
export async function requestsASecond(url: string, seconds = 2): Promise<number> {
  const { stdout } = await promisify(execFile)('wrk', ['-t1', '-c50', `-d${seconds}s`, url]);
  if (/Non-2xx|Socket errors/.test(stdout)) throw new Error(`Requests failed:\n${stdout}`);
  return Number(/Requests\/sec:\s*([\d.]+)/.exec(stdout)?.[1]);
}

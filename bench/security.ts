import { withBaselines } from './baselines/with-baselines.js';
import type { Finding } from './finding.js';
import { atMost, inTurns, median, times } from './measure.js';
import { type Fetched, type Platform, fetchOk } from './platform.js';
import { requestsASecond } from './reads.js';

const PATH = '/page-0/page-1/page-11';
const PASSWORD = 'for the benchmark';

function parsed<Body>({ body }: Fetched): Body {
  return JSON.parse(body.toString()) as Body;
}

/** For a tree of 100,000 nodes, which it leaves protected. */
export async function benchSecurity(platform: Platform, tree: string): Promise<Finding[]> {
  const revision = (await platform.admin('GET', `/trees/${tree}`)).header('coppice-revision');
  const hot = `${platform.url}/api/web_response_by_path?site=${tree}&path=${PATH}`;
  // With a revision the answer is made anew each time. As HTML it lists and counts children.
  const pages = {
    'A public page, hot': hot,
    'The same, made anew': `${hot}&minRevision=${revision}`,
    'The same as HTML': `${platform.url}${PATH}?site=${tree}&minRevision=${revision}`,
  };
  const page = (await fetchOk(hot)).body.toString();

  return withBaselines({ mongodbUrl: platform.mongodbUrl, tree, page }, async (baseline) => {
    // Each in turns with bare Fastify, since the machine's speed drifts between before and after.
    const shares = async (): Promise<number[]> => {
      const rounds: number[][] = [];
      for (let round = 0; round < 6; round++) {
        const bare = await requestsASecond(`${baseline}/page`, 1);
        const rates: number[] = [];
        for (const url of Object.values(pages)) rates.push((await requestsASecond(url, 1)) / bare);
        rounds.push(rates);
      }
      return Object.keys(pages).map((_, n) => median(rounds.slice(1).map((all) => all[n] ?? NaN)));
    };
    const before = await shares();
    const token = await protect(platform, tree);
    await platform.atRest(tree);
    const after = await shares();

    const kept = Object.keys(pages).map((name, n): Finding => {
      const share = (after[n] ?? NaN) / (before[n] ?? NaN);
      const work = `${name}, with 1,000 entries and 100 realms against none`;
      return { work, measured: times(share), target: 'at least 0.8×', met: share >= 0.8 };
    });
    return [...kept, ...(await benchLists(platform, tree, token))];
  });
}

/** Gives the token of a user whose role has all the entries, on every level of the tree. */
async function protect(platform: Platform, tree: string): Promise<string> {
  await platform.admin('POST', '/roles', {
    name: 'Editor',
    permissions: { [`tree:${tree}`]: 127 },
  });
  const user = { username: 'editor', password: PASSWORD };
  await platform.admin('POST', '/users', { ...user, roles: ['Editor'] });
  for (let n = 0; n < 1000; n++) {
    const permissions = { Editor: n % 3 === 2 ? 64 : 0 };
    const key = `n${n < 100 ? 5 + 10 * n : 97 * n}`;
    await platform.admin('PUT', `/permissions/${tree}/${key}`, { permissions });
  }
  for (let n = 0; n < 100; n++) {
    const realm = { name: `Realm ${n}`, tree, nodeId: `n${112 + n * n * 9}`, users: ['editor'] };
    await platform.admin('POST', '/realms', { ...realm, type: 'bearer_user' });
  }
  return parsed<{ token: string }>(await platform.admin('POST', '/login', user)).token;
}

async function benchLists(platform: Platform, tree: string, token: string): Promise<Finding[]> {
  const lists = [
    ['A list of children', 'parentId=n0', 200],
    ['A list of the whole tree', 'page=50', 12],
    ['A search in it', 'search=77', 12],
    ['The same, sorted', 'search=77&sortBy=title', 12],
  ] as const;
  const findings: Finding[] = [];
  for (const [name, query, rounds] of lists) {
    const path = `/trees/${tree}/nodes?${query}`;
    const headers = { authorization: `Bearer ${token}` };
    const works = {
      filtered: () => fetchOk(`${platform.url}/admin/api${path}`, { headers }),
      whole: () => platform.admin('GET', path),
    };
    const [some, all] = [await works.filtered(), await works.whole()].map(
      (answer) => parsed<{ total: number }>(answer).total,
    );
    if (!some || !all || some >= all)
      throw new Error(`${name} is not filtered: ${some} of ${all}.`);
    const { filtered, whole } = await inTurns(rounds, works);
    findings.push(atMost(`${name}, filtered to ${some} of ${all}`, filtered, whole, 2));
  }
  return findings;
}

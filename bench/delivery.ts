import { REVISION_HEADER } from '#contracts';
import type { Finding } from './finding.js';
import { atMost, inTurns } from './measure.js';
import { type Platform, fetchOk, rareWord } from './platform.js';
import { roundTripsFor } from './round-trips.js';

interface Site {
  tree: string;
  size: number;
}

interface Walker {
  item: { see?: { url: string } };
  children: Walker[];
}

const ROUNDS = 400;

/** Needs a platform whose memory cache is off. */
export async function benchDelivery(
  platform: Platform,
  small: Site,
  large: Site,
): Promise<Finding[]> {
  const read = async <Body>(path: string): Promise<Body> =>
    JSON.parse((await fetchOk(platform.url + path)).body.toString()) as Body;
  const page = ({ tree }: Site, path: string): string =>
    `/api/web_response_by_path?site=${tree}&path=${path}`;
  const pick = ({ size }: Site, round: number): number => (round * 7919 + 13) % size;
  const urls = new Map<Site, string[]>();
  for (const site of [small, large]) {
    await furnish(platform, site.tree);
    const nodes = await read<{ url: string }[]>(`/api/trees/${site.tree}?format=flat`);
    urls.set(
      site,
      nodes.map(({ url }) => url),
    );
  }

  const all = (walkers: Walker[]): Walker[] =>
    walkers.flatMap((walker) => [walker, ...all(walker.children)]);
  const walkers = all((await read<{ blocks: Walker[] }>(page(large, '/rich'))).blocks);
  if (walkers.length !== 41 || walkers.filter(({ item }) => item.see?.url).length !== 10)
    throw new Error('The page lacks blocks, references or articles.');
  const trips = await roundTripsFor(platform.redisUrl, page(large, '/rich'));
  const findings: Finding[] = [
    {
      work: 'A page with 30 nested blocks, 10 references and a feed',
      measured: `${trips} Redis round trips, no MongoDB`,
      target: 'at most 4',
      met: trips <= 4,
    },
  ];

  const search = async (site: Site, round: number): Promise<void> => {
    const { total } = await read<{ total: number }>(
      `/api/search?site=${site.tree}&q=${rareWord(pick(site, round))}`,
    );
    if (total !== 1) throw new Error(`A rare word has ${total} hits.`);
  };
  const works: [string, number, (site: Site, round: number) => Promise<unknown>][] = [
    [
      'A random page',
      1.5,
      (site, round) => read(page(site, urls.get(site)?.[pick(site, round)] ?? '')),
    ],
    ['A menu of two levels', 1.5, ({ tree }) => read(`/api/trees/${tree}?root=n0&depth=2`)],
    ['A feed', 1.5, (site) => read(page(site, '/fed'))],
    ['A search for a rare word', 2, search],
  ];
  for (const [name, factor, work] of works) {
    const { many, few } = await inTurns(ROUNDS, {
      many: (round) => work(large, round),
      few: (round) => work(small, round),
    });
    findings.push(atMost(`${name} at 100,000 nodes, against 1,000`, many, few, factor));
  }
  return findings;
}

/** Adds the pages `/rich` and `/fed`, and waits until the search index has caught up. */
async function furnish(platform: Platform, tree: string): Promise<void> {
  let revision = '';
  const call = async (method: 'GET' | 'POST', path: string, body?: object): Promise<string> => {
    const answer = await platform.admin(method, `/trees/${tree}/nodes${path}`, body);
    revision = answer.header(REVISION_HEADER);
    return (JSON.parse(answer.body.toString()) as { id: string }).id;
  };
  const add = (node: object): Promise<string> => call('POST', '?action=publish', node);
  const rich = await add({ title: 'Rich' });
  for (let column = 0; column < 10; column++) {
    let parentId = rich;
    for (let level = 0; level < 3; level++) {
      const see = level === 2 ? await call('GET', `/n${column * 97 + 5}`) : undefined;
      parentId = await add({ parentId, type: 'section', fields: { content: '<p>Text</p>', see } });
    }
  }
  for (const parentId of [rich, await add({ title: 'Fed' })])
    await add({ parentId, type: 'feed', tags: ['topic-1'] });
  const indexed = (): Promise<unknown> =>
    fetchOk(`${platform.url}/api/search?site=${tree}&q=rich&minRevision=${revision}`);
  for (let tries = 1; !(await indexed().catch(() => false)); tries++)
    if (tries > 60) await indexed();
  await platform.atRest(tree);
}

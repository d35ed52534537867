import type { Finding } from './finding.js';
import { atMost, inTurns } from './measure.js';
import { type Fetched, type Platform, fetchOk } from './platform.js';

/** In `few`, `n0` has 50 children; in `many`, 50,000 less one. */
export async function benchSiblings(
  platform: Platform,
  few: string,
  many: string,
): Promise<Finding[]> {
  const expectTen = ({ body }: Fetched): void => {
    const { nodes } = (JSON.parse(body.toString()) as { _embedded: { nodes: unknown[] } })
      ._embedded;
    if (nodes.length !== 10) throw new Error(`A page has ${nodes.length} rows.`);
  };
  const admin = (tree: string, query: string) => async () =>
    expectTen(await platform.admin('GET', `/trees/${tree}/nodes?parentId=n0&${query}`));
  // The round keeps the answer out of the gateway's memory.
  const served = (tree: string, page: number) => async (round: number) =>
    expectTen(
      await fetchOk(
        `${platform.url}/api/trees/${tree}/nodes/n0/children?page=${page}&round=${round}`,
      ),
    );

  const time = await inTurns(200, {
    fewFirst: admin(few, 'page=1'),
    first: admin(many, 'page=1'),
    last: admin(many, 'page=4999'),
    middle: admin(many, 'page=2500'),
    fewAfter: admin(few, 'after=n25'),
    after: admin(many, 'after=n25000'),
    fewServed: served(few, 3),
    served: served(many, 2500),
  });
  return [
    atMost('The first page of 50,000 siblings, against 50', time.first, time.fewFirst, 2),
    atMost('The last page', time.last, time.fewFirst, 2),
    atMost('The middle page, by its number', time.middle, time.fewFirst, 2),
    atMost('The middle page, after a sibling', time.after, time.fewAfter, 2),
    atMost('The middle page, from the delivery API', time.served, time.fewServed, 2),
  ];
}

/** Each until visitors can tell. A restored top is a draft, so it is published between the rounds. */
export async function benchTrash(
  platform: Platform,
  few: string,
  many: string,
): Promise<Finding[]> {
  const items = new Map<string, string>();
  const readable = async (tree: string, write: Fetched, children: number): Promise<void> => {
    const { body } = await fetchOk(
      `${platform.url}/api/trees/${tree}?depth=0&minRevision=${write.header('coppice-revision')}`,
    );
    if (!body.includes(`"childrenCount":${children}`))
      throw new Error(`${tree} is served as ${body.toString()}`);
  };
  const trash = (tree: string) => async () => {
    const deleted = await platform.admin('DELETE', `/trees/${tree}/nodes/n0`);
    items.set(tree, deleted.header('location').replace('/admin/api', ''));
    await readable(tree, deleted, 0);
  };
  const restore = (tree: string) => async () =>
    readable(tree, await platform.admin('POST', `${items.get(tree)}/restore`), 0);
  const publish = (tree: string) => async () =>
    readable(tree, await platform.admin('POST', `/trees/${tree}/nodes/n0/publish`), 1);

  const time = await inTurns(
    60,
    {
      trashFew: trash(few),
      restoreFew: restore(few),
      publishFew: publish(few),
      trashMany: trash(many),
      restoreMany: restore(many),
      publishMany: publish(many),
    },
    10,
  );
  return [
    atMost('Trashing a branch of 50,000, against 50', time.trashMany, time.trashFew, 2),
    atMost('Restoring it', time.restoreMany, time.restoreFew, 2),
  ];
}

import {
  type Item,
  type List,
  type NodesQuery,
  type Paging,
  endOf,
  matchesSearch,
  nodesQuery,
  offsetOf,
  pageOf,
  toList,
} from '#contracts';
import { depthFirst } from '#hierarchy';
import { type LiveNode, tagOf } from '#read-model';
import type { Visit } from '../delivery/visit.js';
import { withItems } from '../items/items.js';
import { findNode, rootOf } from './find-node.js';

type Test = (node: LiveNode) => boolean;

/** One page of the children index, at the same cost however many children there are. */
export async function listChildren(
  visit: Visit,
  ref: string,
  asked: Paging,
): Promise<List<'nodes', Item>> {
  const { page, limit } = asked;
  // The index knows nothing of who may see which draft.
  if (visit.visitor.isPreviewing)
    return listMatches(visit, nodesQuery.parse({ page, limit, parentId: ref }), []);
  const parent = await findNode(visit, ref, { children: { offset: offsetOf(asked), limit } });
  const items = await withItems(visit, parent.view.locale, (itemOf) => parent.children.map(itemOf));
  return toList('nodes', items, parent.childrenCount, asked);
}

/** Anything but a plain list of children looks at every node in question. */
export function listNodes(visit: Visit, query: NodesQuery): Promise<List<'nodes', Item>> {
  const { parentId, sortBy, sortOrder } = query;
  const tests = testsOf(query);
  if (
    parentId !== undefined &&
    tests.length === 0 &&
    sortBy === 'position' &&
    sortOrder === 'asc'
  ) {
    return listChildren(visit, parentId, query);
  }
  return listMatches(visit, query, tests);
}

async function listMatches(
  visit: Visit,
  query: NodesQuery,
  tests: Test[],
): Promise<List<'nodes', Item>> {
  const reader = visit.reader();
  const { parentId, sortBy, sortOrder } = query;
  visit.tags.add(tagOf.anyChange(visit.tree));
  const candidates =
    parentId === undefined
      ? descendantsOf(rootOf(visit, await reader.readAll(visit.nodeCount)))
      : (await findNode(visit, parentId, { depth: 1 })).children;
  const matches = candidates.filter((node) => tests.every((test) => test(node)));
  if (sortBy !== 'position') {
    const collator = collatorOf(reader.locale);
    matches.sort((a, b) => collator.compare(a[sortBy] ?? '', b[sortBy] ?? ''));
  }
  if (sortOrder === 'desc') matches.reverse();

  const { found } = await reader.read({
    refs: pageOf(matches, query).map(({ id }) => id),
    bodies: true,
  });
  const items = await withItems(visit, reader.locale, (itemOf) => found.map(itemOf));
  return toList('nodes', items, matches.length, query);
}

function descendantsOf(root: LiveNode): LiveNode[] {
  return [...depthFirst(root.children)]
    .filter(({ event }) => event === 'enter')
    .map(({ node }) => node);
}

function collatorOf(locale: string): Intl.Collator {
  return new Intl.Collator(locale.split(/[-_]/)[0]);
}

function testsOf(query: NodesQuery): Test[] {
  const { type, tags, ids, excludedIds, search } = query;
  const from = query['filter[publishedAt][from]'];
  const to = query['filter[publishedAt][to]'];
  const publishedAt = (node: LiveNode): number => Date.parse(node.publishedAt ?? '');
  const tests: Test[] = [];
  if (type) tests.push((node) => type.includes(node.type));
  if (tags) tests.push(({ outline }) => outline.tags.some((tag) => tags.includes(tag)));
  if (ids) tests.push(({ id }) => ids.includes(id));
  if (excludedIds) tests.push(({ id }) => !excludedIds.includes(id));
  if (search) tests.push(({ title }) => matchesSearch(title, search));
  if (from) tests.push((node) => publishedAt(node) >= Date.parse(from));
  if (to) tests.push((node) => publishedAt(node) <= endOf(to));
  return tests;
}

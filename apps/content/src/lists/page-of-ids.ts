import type { mongo } from 'mongoose';
import { type AdminNodesQuery, collatorOf, offsetOf, pageOf } from '#contracts';
import { type Exceptions, onlyViewable } from '../rights/viewable-children.js';
import type { NodeDoc, Place } from '../store/documents.js';
import type { TreeSnapshot } from '../store/tree-snapshot.js';
import { counted, wayTo } from './child-runs.js';
import { type ListColumn, valueOf } from './columns.js';

export interface PageOfIds {
  ids: string[];
  total: number;
}

/** From the index alone, at the same cost for any page. */
export async function ofChildren(
  { store, session }: TreeSnapshot,
  stored: NodeDoc,
  exceptions: Exceptions,
  query: AdminNodesQuery,
  after: NodeDoc | undefined,
): Promise<PageOfIds> {
  const parent = withViewableCounted(stored, exceptions);
  const total = parent.childCount;
  const ascending = query.sortOrder === 'asc';
  const idsAt = async (position: object, options: mongo.FindOptions): Promise<string[]> => {
    const found = store.nodes.find(
      { listedUnder: parent._id, position, ...onlyViewable(exceptions) },
      { ...options, session, projection: { _id: 1 }, hint: 'children' },
    );
    return (await found.toArray()).map(({ _id }) => _id);
  };
  if (after) {
    const beyond = { [ascending ? '$gt' : '$lt']: after.position };
    return {
      ids: await idsAt(beyond, { sort: { position: query.sortOrder }, limit: query.limit }),
      total,
    };
  }

  const offset = offsetOf(query);
  const limit = Math.min(query.limit, total - offset);
  if (limit <= 0) return { ids: [], total };
  const { from, skip } = wayTo(parent, ascending ? offset : total - offset - limit);
  const ids = await idsAt({ $gte: from }, { sort: { position: 1 }, skip, limit });
  return { ids: ascending ? ids : ids.reverse(), total };
}

function withViewableCounted(parent: Place, { parentIsViewable, children }: Exceptions): Place {
  if (!parentIsViewable) return { ...parent, childCount: children.length, childRuns: undefined };
  const place = { ...parent };
  for (const { position } of children) Object.assign(place, counted(place, position, -1));
  return place;
}

export async function ofMatches(
  { store, session }: TreeSnapshot,
  filter: mongo.Filter<NodeDoc>,
  natural: 'position' | '_id',
  query: AdminNodesQuery,
): Promise<PageOfIds> {
  const found = await store.nodes
    .find(filter, { session, projection: { _id: 1 }, skip: offsetOf(query), limit: query.limit })
    .sort({ [natural]: query.sortOrder })
    .toArray();
  return {
    ids: found.map(({ _id }) => _id),
    total: await store.nodes.countDocuments(filter, { session }),
  };
}

/** Sorted here, since a collation would keep MongoDB from using its indexes for the filter. */
export async function ofSorted(
  { store, session }: TreeSnapshot,
  filter: mongo.Filter<NodeDoc>,
  column: ListColumn,
  locale: string,
  query: AdminNodesQuery,
): Promise<PageOfIds> {
  const projection = Object.fromEntries(column.paths.map((path) => [path, 1]));
  const nodes = await store.nodes.find(filter, { session, projection }).toArray();
  const collator = collatorOf(locale);
  const textOf = (value: unknown): string =>
    typeof value === 'string' ? value : JSON.stringify(value);
  const direction = query.sortOrder === 'asc' ? 1 : -1;

  const rows = nodes.map((node) => ({ id: node._id, value: valueOf(column, node) }));
  rows.sort(({ id, value: a }, { id: otherId, value: b }) => {
    // Empty values go last either way.
    if ((a === null) !== (b === null)) return a === null ? 1 : -1;
    const order =
      typeof a === 'number' && typeof b === 'number'
        ? a - b
        : collator.compare(textOf(a), textOf(b));
    return direction * (order || (id < otherId ? -1 : 1));
  });
  return { ids: pageOf(rows, query).map(({ id }) => id), total: rows.length };
}

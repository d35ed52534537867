import type { mongo } from 'mongoose';
import { type AdminNodesQuery, offsetOf, pageOf } from '#contracts';
import type { NodeDoc } from '../store/documents.js';
import type { TreeSnapshot } from '../store/tree-snapshot.js';
import { type ListColumn, valueOf } from './columns.js';

export interface PageOfIds {
  ids: string[];
  total: number;
}

/** From the index alone, counted from the nearer end. After a given sibling nothing is counted. */
export async function ofChildren(
  { store, session }: TreeSnapshot,
  parent: NodeDoc,
  query: AdminNodesQuery,
  after: NodeDoc | undefined,
): Promise<PageOfIds> {
  const total = parent.childCount;
  const skip = after ? 0 : offsetOf(query);
  const limit = Math.min(query.limit, total - skip);
  if (limit <= 0) return { ids: [], total };

  const ascending = query.sortOrder === 'asc';
  const fromEnd = skip > total / 2;
  const beyond = after && { position: { [ascending ? '$gt' : '$lt']: after.position } };
  const found = await store.nodes
    .find(
      { listedUnder: parent._id, ...beyond },
      { session, projection: { _id: 1 }, hint: 'children' },
    )
    .sort({ position: ascending === fromEnd ? -1 : 1 })
    .skip(fromEnd ? total - skip - limit : skip)
    .limit(limit)
    .toArray();
  const ids = found.map(({ _id }) => _id);
  return { ids: fromEnd ? ids.reverse() : ids, total };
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
  const collator = new Intl.Collator(locale.split(/[-_]/)[0], { numeric: true });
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

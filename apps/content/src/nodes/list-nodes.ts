import type { mongo } from 'mongoose';
import {
  type AdminNodesQuery,
  type List,
  type NodeAnswer,
  offsetOf,
  searchParts,
  toList,
} from '#contracts';
import type { NodeDoc } from '../store/documents.js';
import type { TreeSnapshot } from '../store/tree-snapshot.js';
import { answerOf } from './node-answer.js';

export type Row = Omit<NodeAnswer, 'fields'>;

export async function listNodes(
  tree: TreeSnapshot,
  query: AdminNodesQuery,
): Promise<List<'nodes', Row>> {
  const { store, session } = tree;
  const locale = tree.locale(query.locale);
  const translation = `translations.${locale}`;
  const parent = query.parentId === undefined ? null : (await tree.require(query.parentId)).node;

  const scope = parent
    ? { parentId: parent._id, deletedAt: null }
    : {
        rootId: tree.rootId,
        deletedAt: null,
        parentId: { $nin: [null, ...(await trashedParents(tree))] },
      };
  const narrowing: mongo.Filter<NodeDoc>[] = [];
  if (query.ids) narrowing.push({ _id: { $in: query.ids } });
  if (query.excludedIds) narrowing.push({ _id: { $nin: query.excludedIds } });
  if (query.search) {
    const matches = { $regex: searchPattern(query.search), $options: 'is' };
    narrowing.push({ [`${translation}.working.title`]: matches });
  }
  const filter = { $and: [scope, ...narrowing] };

  const natural = parent ? 'position' : '_id';
  const sortBy = {
    position: natural,
    createdAt: '_id',
    key: 'key',
    title: `${translation}.working.title`,
    status: `${translation}.status`,
    changedAt: `${translation}.changedAt`,
  }[query.sortBy ?? 'position'];
  const withoutFields = tree.tree.settings.locales.flatMap((at) =>
    ['working', 'live'].map((copy): [string, 0] => [`translations.${at}.${copy}.fields`, 0]),
  );
  const nodes = await store.nodes
    .find(filter, {
      session,
      projection: Object.fromEntries(withoutFields),
      sort: { [sortBy]: query.sortOrder, [natural]: query.sortOrder },
      skip: offsetOf(query),
      limit: query.limit,
    })
    .toArray();

  const total =
    parent && narrowing.length === 0
      ? parent.childCount
      : await store.nodes.countDocuments(filter, { session });
  const rows: Row[] = [];
  for (const node of nodes) {
    const row: Row & Partial<NodeAnswer> = await answerOf(tree, node, locale);
    delete row.fields;
    rows.push(row);
  }
  return toList('nodes', rows, total, query);
}

/** Atomic groups keep many wildcards from making the match backtrack. */
function searchPattern(search: string): string {
  const literal = (part: string): string =>
    part.replace(/[^\w\u0080-\uffff]/g, (char) => `\\x{${char.charCodeAt(0).toString(16)}}`);
  return `^${searchParts(search)
    .map((part) => `(?>.*?${literal(part)})`)
    .join('')}`;
}

/** Only the top of a deleted branch is marked, so those below it are told by their parents. */
async function trashedParents({ store, session, rootId }: TreeSnapshot): Promise<string[]> {
  const parents = new Set<string>();
  let filter: mongo.Filter<NodeDoc> = { rootId, deletedAt: { $gt: '' } };
  for (;;) {
    const found = await store.nodes
      .find({ ...filter, childCount: { $gt: 0 } }, { session, projection: { _id: 1 } })
      .toArray();
    const level = found.map(({ _id }) => _id).filter((id) => !parents.has(id));
    if (level.length === 0) return [...parents];
    for (const id of level) parents.add(id);
    filter = { parentId: { $in: level } };
  }
}

import { type AdminNodesQuery, InvalidInput, type JsonObject, type List, toList } from '#contracts';
import { answerOf } from '../nodes/node-answer.js';
import { requireOn } from '../rights/on-node.js';
import { exceptionsUnder, onlyViewable } from '../rights/viewable-children.js';
import { viewableAmong, viewableNodes } from '../rights/viewable-nodes.js';
import type { NodeDoc } from '../store/documents.js';
import type { TreeSnapshot } from '../store/tree-snapshot.js';
import { Columns, valueOf } from './columns.js';
import { filtersOf } from './filters.js';
import { outsideTrash } from './outside-trash.js';
import { type PageOfIds, ofChildren, ofMatches, ofSorted } from './page-of-ids.js';

const ROWS_AT_ONCE = 2000;

/** A row is a node without its fields, and with the columns that were chosen. */
export async function listNodes(
  tree: TreeSnapshot,
  asked: AdminNodesQuery,
): Promise<List<'nodes', JsonObject>> {
  const locale = tree.locale(asked.locale);
  tree.rights.requireSomewhere('view', locale);
  const query = { ...asked, page: await pageAround(tree, asked, locale) };
  const columns = new Columns(tree, locale);
  const { ids, total } = await choose(tree, query, columns, locale);

  const shown = columns.among(query.fields ?? columns.shownByDefault);
  const rows = new Map<string, JsonObject>();
  const nodes = await tree.store.nodes
    .find({ _id: { $in: ids } }, { session: tree.session })
    .toArray();
  for (const node of nodes) tree.adopt(node);
  await tree.placesOf(ids);
  const exceptions = await exceptionsUnder(tree, nodes, locale);
  for (const node of nodes) {
    const chosen = Object.fromEntries(shown.map((column) => [column.name, valueOf(column, node)]));
    rows.set(node._id, {
      ...chosen,
      ...(await answerOf(tree, node, locale, exceptions)),
      fields: undefined,
    });
  }
  return toList(
    'nodes',
    ids.map((id) => rows.get(id)).filter((row) => row !== undefined),
    total,
    query,
  );
}

/** The header, and then every row of the list with its chosen columns. */
export async function* listRows(
  tree: TreeSnapshot,
  query: AdminNodesQuery,
): AsyncGenerator<unknown[]> {
  const locale = tree.locale(query.locale);
  tree.rights.requireSomewhere('view', locale);
  const columns = new Columns(tree, locale);
  const shown = columns.among([...new Set(query.fields ?? ['title', ...columns.shownByDefault])]);
  yield shown.map(({ name }) => name);
  for (let page = 1, pages = 1; page <= pages; page++) {
    const { ids, total } = await choose(
      tree,
      { ...query, page, limit: ROWS_AT_ONCE, after: undefined },
      columns,
      locale,
    );
    pages = total / ROWS_AT_ONCE + 1;
    const nodes = await tree.store.nodes
      .find({ _id: { $in: ids } }, { session: tree.session })
      .toArray();
    const byId = new Map(nodes.map((node) => [node._id, node]));
    for (const node of ids.flatMap((id) => byId.get(id) ?? []))
      yield shown
        .map((column) => valueOf(column, node))
        .map((cell) => (Array.isArray(cell) ? cell.join(', ') : cell));
  }
}

async function pageAround(
  tree: TreeSnapshot,
  query: AdminNodesQuery,
  locale: string,
): Promise<number> {
  if (query.around === undefined) return query.page;
  const { node, ancestors } = await tree.require(query.around);
  requireOn(tree, node, 'view', [locale]);
  const [parent] = ancestors;
  if (!parent || parent._id !== (await tree.find(query.parentId ?? ''))?.node._id)
    throw InvalidInput.at('around', 'Must be a child of parentId');
  const exceptions = (await exceptionsUnder(tree, [parent], locale)).get(parent._id);
  const before = await tree.store.nodes.countDocuments(
    {
      listedUnder: parent._id,
      position: { $lt: node.position },
      ...(exceptions && onlyViewable(exceptions)),
    },
    { session: tree.session },
  );
  return Math.floor(before / query.limit) + 1;
}

async function choose(
  tree: TreeSnapshot,
  query: AdminNodesQuery,
  columns: Columns,
  locale: string,
): Promise<PageOfIds> {
  const node = async (ref: string | undefined): Promise<NodeDoc | undefined> =>
    ref === undefined ? undefined : (await tree.require(ref)).node;
  const filters = filtersOf(query, columns);
  const sortBy = query.sortBy === 'position' ? undefined : query.sortBy;
  const parent = (await node(query.parentId)) ?? (await rootIfFlat(tree));

  const after = await node(query.after);
  const plain = parent && filters.length === 0 && !sortBy;
  if (after && (!plain || after.parentId !== parent._id)) {
    throw InvalidInput.at(
      'after',
      'Must be a child of the parent, in a list with no filter or sortBy',
    );
  }
  const exceptions = parent && (await exceptionsUnder(tree, [parent], locale)).get(parent._id);
  if (plain && exceptions) return ofChildren(tree, parent, exceptions, query, after);

  const scope = exceptions
    ? [{ listedUnder: parent._id }, onlyViewable(exceptions)]
    : [
        await outsideTrash(tree, 'without the root'),
        await (query.ids ? viewableAmong(tree, query.ids, locale) : viewableNodes(tree, [locale])),
      ];
  const filter = { $and: [...scope, ...filters] };
  if (sortBy) return ofSorted(tree, filter, columns.require(sortBy, 'sortBy'), locale, query);
  return ofMatches(tree, filter, parent ? 'position' : '_id', query);
}

/** All the entries of a flat collection are the root's children, which keeps their manual order. */
async function rootIfFlat(tree: TreeSnapshot): Promise<NodeDoc | undefined> {
  const { node: root } = await tree.require(tree.rootId);
  if (root.heightBound <= 1) return root;
  const nested = { listedUnder: root._id, childCount: { $gt: 0 } };
  return (await tree.store.nodes.findOne(nested, { session: tree.session, projection: { _id: 1 } }))
    ? undefined
    : root;
}

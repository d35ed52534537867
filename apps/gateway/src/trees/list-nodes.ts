import {
  type ChildrenQuery,
  type ContentQuery,
  type CursorQuery,
  type FieldFilter,
  InvalidInput,
  NotFound,
  type NodesQuery,
  offsetOf,
  toList,
} from '#contracts';
import {
  BLOCK_DEPTH,
  Items,
  RealmRefusal,
  type Visit,
  findNode,
  trimmed,
  walkBlocks,
  wants,
} from '#delivery';
import { runAfter } from '#read-model';

const FILTER = /^filter\[([^\]]+)\](?:\[(eq|lt|gt|from|to)\])?$/;

/** One page of the children index, at the same cost however many children there are. */
export async function listChildren(
  visit: Visit,
  ref: string,
  asked: ChildrenQuery,
): Promise<object> {
  const { limit, fields } = asked;
  // The index knows nothing of who may see which draft, nor of what a hook would filter.
  if (visit.visitor.isPreviewing || visit.grounds.project.extensions.queryHooks.length > 0)
    return listMatches(visit, { parent: ref }, asked, true);
  const parent = await findNode(visit, ref, { children: { offset: offsetOf(asked), limit } });
  const items = await new Items(visit, parent.view.locale).all(parent.children, 1);
  return toList('nodes', trimmed(items, fields), parent.childrenCount, asked);
}

export function listNodes(visit: Visit, asked: NodesQuery): Promise<object> {
  const { parent, sortBy, sortOrder, ...filters } = contentQueryOf(asked);
  const isPlain = (sortBy ?? 'position') === 'position' && sortOrder === 'asc';
  if (
    parent !== undefined &&
    isPlain &&
    Object.values(filters).every((filter) => filter === undefined)
  )
    return listChildren(visit, parent, asked);
  return listMatches(visit, { parent, sortBy, sortOrder, ...filters }, asked, asked.total);
}

async function listMatches(
  visit: Visit,
  query: ContentQuery,
  asked: ChildrenQuery,
  withTotal: boolean,
): Promise<object> {
  const items = new Items(visit, visit.reader().locale);
  const { nodes, total, barrier, scope, paging } = await items.lists.page(query, asked, withTotal);
  if (!nodes) throw barrier ? new RealmRefusal(barrier) : new NotFound('There is no such node.');
  if (scope) visit.about(scope);
  const list = toList(
    'nodes',
    trimmed(await items.all(nodes, 1), asked.fields),
    total ?? 0,
    paging,
  );
  return total === null ? { ...list, pages: null, total } : list;
}

function contentQueryOf(asked: NodesQuery): ContentQuery {
  const {
    parentId: parent,
    branch,
    type: types,
    tags,
    tagOperator,
    categories,
    categoryOperator,
  } = asked;
  const { ids, excludedIds, search, sortBy, sortOrder } = asked;
  const fields = new Map<string, FieldFilter>();
  for (const [parameter, value] of Object.entries(asked).filter(([name]) =>
    name.startsWith('filter'),
  )) {
    const [, name, operator] = FILTER.exec(parameter) ?? [];
    const earlier = name === undefined ? undefined : fields.get(name);
    const isBound = operator !== undefined && operator !== 'eq';
    // A filter that is passed over would give rows that look filtered.
    if (
      name === undefined ||
      typeof value !== 'string' ||
      (earlier && (Array.isArray(earlier) || !isBound))
    )
      throw InvalidInput.at(
        parameter,
        'Write filter[field] or filter[field][eq|lt|gt|from|to], once',
      );
    if (name === 'publishedAt' && !/^(from|to)$/.test(operator ?? ''))
      throw InvalidInput.at(parameter, 'Takes from and to');
    if (isBound) fields.set(name, { ...(earlier as object | undefined), [operator]: value });
    else fields.set(name, operator ? [value] : value.split(','));
  }
  const publishedAt = fields.get('publishedAt') as ContentQuery['publishedAt'];
  fields.delete('publishedAt');
  return {
    ...{ parent, branch, types, tags, tagOperator, categories, categoryOperator },
    ...{ ids, excludedIds, search, sortBy, sortOrder, publishedAt },
    fields: fields.size > 0 ? Object.fromEntries(fields) : undefined,
  };
}

/** Every page that the visitor may see, hidden ones and the root included, each with its blocks. */
export async function listAfter(
  visit: Visit,
  { cursor, limit, fields }: CursorQuery,
): Promise<object> {
  if (visit.visitor.isPreviewing)
    throw InvalidInput.at('_preview', 'A cursor walks what is published');
  const reader = visit.reader();
  const { nodes, ...position } = await runAfter(reader, cursor, limit);
  const blocks = wants(fields, 'blocks') ? BLOCK_DEPTH : undefined;
  const { found } = await reader.read({ refs: nodes.map(({ id }) => id), bodies: true, blocks });
  const items = new Items(visit, reader.locale);
  const rows = found.map(async (node) => {
    const [item, walkers] = await Promise.all([
      items.item(node, 1),
      blocks && walkBlocks(items, node, { plain: true }),
    ]);
    // A type's own field of that name comes first.
    return { ...item, ['blocks' in item ? 'blockNodes' : 'blocks']: walkers };
  });
  return { _embedded: { nodes: trimmed(await Promise.all(rows), fields) }, ...position };
}

import {
  type ContentQuery,
  INTERNAL_TREES,
  type JsonObject,
  type Summary,
  contentQuery,
  nodeRef,
  parseInput,
} from '#contracts';
import { objectIn, referenceTo } from '#delivery';
import type { LiveNode, Query } from '#read-model';
import { declaredMenus } from '../menus/declared-menus.js';
import type { View } from './view.js';

export interface Branch {
  item: Summary;
  level: number;
  /** Whether the page is this one or below it. */
  active: boolean;
  children: Branch[];
}

const USUAL_LIMIT = 100;

/** The tree and id of an item, or of an id or key in the site. */
export function placeOf(
  { visit }: View,
  given: unknown,
  tree = visit.tree,
): [tree: string, ref: string] | undefined {
  const [, own = tree, ref] =
    typeof given === 'string'
      ? [given, tree, given]
      : (/^\/api\/trees\/([^/]+)\/nodes\/([^/#]+)$/.exec(String(objectIn(given)['@id'])) ?? []);
  return ref && nodeRef.safeParse(ref).success && !INTERNAL_TREES.includes(own)
    ? [own, ref]
    : undefined;
}

export async function read(
  view: View,
  given: unknown,
  query: Query,
  tree?: string,
  locale = view.locale,
): Promise<LiveNode | undefined> {
  const place = placeOf(view, given, tree);
  return (
    place &&
    (await view.visit.readerOf(place[0], locale)?.read({ ...query, refs: [place[1]] }))?.found[0]
  );
}

/** The first of a node's listed children, at the same cost however many it has. */
async function withChildren(
  view: View,
  given: unknown,
  offset: number,
  limit: number,
): Promise<[LiveNode, LiveNode[]] | undefined> {
  // The index of children knows nothing of drafts.
  if (view.visit.visitor.isPreviewing) {
    const node = await read(view, given, { depth: 1, counts: false });
    return node && [node, node.children.slice(offset, offset + limit)];
  }
  const node = await read(view, given, { children: { offset, limit } });
  return node && [node, node.children];
}

export async function childrenOf(
  view: View,
  given: unknown,
  limit = USUAL_LIMIT,
): Promise<unknown[]> {
  const [, children = []] = (await withChildren(view, given, 0, limit)) ?? [];
  return view.items.all(await view.items.loader.withBodies(children), 1);
}

export async function parentOf(view: View, given: unknown): Promise<Summary | null> {
  const parent = (await read(view, given, {}))?.ancestors.at(-1);
  return parent ? referenceTo(view.visit, parent) : null;
}

export async function siblingOf(
  view: View,
  given: unknown,
  side: 'previous' | 'next',
): Promise<Summary | null> {
  const node = await read(view, given, { siblings: true });
  const position = node?.outline.position ?? '';
  const sibling =
    side === 'next'
      ? node?.siblings.find(({ outline }) => outline.position > position)
      : node?.siblings.findLast(({ outline }) => outline.position < position);
  return sibling ? referenceTo(view.visit, sibling) : null;
}

export async function walkerOf(
  view: View,
  given: unknown,
  depth = 1,
  limit = USUAL_LIMIT,
): Promise<Branch | null> {
  const { page } = view;
  const branchOf = (
    node: LiveNode,
    level: number,
    children = level < depth ? node.children : [],
  ): Branch => ({
    item: referenceTo(view.visit, node),
    level,
    active: page !== null && (page.id === node.id || page.isBelow(node.id)),
    children: children.slice(0, limit).map((child) => branchOf(child, level + 1)),
  });
  if (depth === 1) {
    const found = await withChildren(view, given, 0, limit);
    return found ? branchOf(found[0], 0, found[1]) : null;
  }
  const top = await read(view, given, { depth, counts: false });
  return top ? branchOf(top, 0) : null;
}

/** The entries of a declared menu, else of the node `<name>-menu`, else for `main` of the site. */
export async function menuOf(
  view: View,
  name: string,
  depth = 1,
  limit = USUAL_LIMIT,
): Promise<unknown[]> {
  const { visit, items, page } = view;
  const { extensions, schema } = visit.grounds.project;
  const { rootId } = visit.settings;
  const isDeclared =
    Object.hasOwn(extensions.menus, name) || schema.navigationContextsOf(visit.tree).includes(name);
  const root = isDeclared && (await read(view, rootId, {}));
  const [[, declared] = []] = root ? await declaredMenus(items, root, name) : [];
  const marked = ({
    item,
    level,
    children,
  }: Omit<Branch, 'active' | 'children'> & { children: object[] }): Branch => ({
    item,
    level,
    active: page !== null && (page.id === item.id || page.isBelow(item.id)),
    children: level < depth ? (children as Branch[]).slice(0, limit).map(marked) : [],
  });
  if (declared?.children.length) return marked(declared).children;
  const [own, ofSite] = await Promise.all([
    walkerOf(view, `${name}-menu`, depth, limit),
    name === 'main' ? walkerOf(view, rootId, depth, limit) : null,
  ]);
  return (own ?? ofSite)?.children ?? [];
}

/** The page of a list that `?page=` names, with links to the others. */
export async function paginate(view: View, given: JsonObject, limit = 10): Promise<JsonObject> {
  const query: ContentQuery = parseInput(contentQuery, given);
  const page = pageAskedFor(view);
  const offset = (page - 1) * limit;
  const isPlain = Object.keys(query).join() === 'parent' && !view.visit.visitor.isPreviewing;
  const found = isPlain ? await withChildren(view, query.parent, offset, limit) : undefined;
  const { nodes, total } = isPlain
    ? { nodes: found?.[1], total: found?.[0].childrenCount }
    : await view.items.lists.read({ ...query, offset, limit }, 'project', true);
  // Summaries for a page's own children, so that a new body does not purge its parent.
  const items = isPlain
    ? (nodes ?? []).map((node) => referenceTo(view.visit, node))
    : await view.items.all(nodes ?? [], 1);
  return { items, ...paginationOf(view, page, total ?? 0, limit) };
}

export function pageAskedFor({ query }: View): number {
  return /^[1-9]\d{0,6}$/.test(query.page ?? '') ? Number(query.page) : 1;
}

export function paginationOf(
  { query, visit }: View,
  page: number,
  total: number,
  limit: number,
): JsonObject {
  const pages = Math.max(1, Math.ceil(total / limit));
  const urlOf = (number: number): string | null => {
    const search = new URLSearchParams({
      ...(query as Record<string, string>),
      page: String(number),
    });
    for (const name of ['minRevision', ...(number === 1 ? ['page'] : [])]) search.delete(name);
    const path = (visit.request.url ?? '/').replace(/\?.*/s, '').replace(/^[/\\]+/, '/');
    return number < 1 || number > pages
      ? null
      : `${path}${search.size > 0 ? '?' : ''}${search.toString()}`;
  };
  const numbers = new Set(
    [1, page - 2, page - 1, page, page + 1, page + 2, pages].filter(
      (number) => number >= 1 && number <= pages,
    ),
  );
  const links = [...numbers].map((number) => ({
    number,
    url: urlOf(number),
    isCurrent: number === page,
    followsGap: number > 1 && !numbers.has(number - 1),
  }));
  return { page, pages, total, links, previous: urlOf(page - 1), next: urlOf(page + 1) };
}

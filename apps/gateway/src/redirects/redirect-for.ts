import { Problem, REDIRECTS_TREE, bestMatches, bucketsFor, redirectRule } from '#contracts';
import { Items, type Visit, referenceTo } from '#delivery';
import { BUILT_IN, listNodes } from '#read-model';

export interface Redirect {
  status: number;
  location: string;
}

/** Of the rules that share the start of their source, no more are tried. */
const MAX_RULES = 1000;

/** The editors' redirect for a path. One that leads to a page counts while the visitor can see that. */
export async function redirectFor(
  visit: Visit,
  path: string,
  kind: 'exact' | 'any',
): Promise<Redirect | null> {
  const reader = visit.readerOf(REDIRECTS_TREE, '');
  if (!reader) return null;
  const { nodes } = await listNodes(reader, {
    clauses: [{ name: BUILT_IN.bucket, anyOf: bucketsFor(visit.tree, path) }],
    ...{ sortBy: 'publishedAt', descending: true, offset: 0, limit: MAX_RULES, withTotal: false },
    shows: () => false,
  });
  if (!nodes?.length) return null;
  const rules = nodes.flatMap((node) => {
    const { fields, references } = node.view.bodyOf(node);
    const rule = redirectRule.safeParse(fields).data;
    return rule?.site === visit.tree ? [{ ...rule, tree: references[rule.page ?? ''] }] : [];
  });

  for (const { rule, isExact, location } of bestMatches(rules, path)) {
    const { status, page, tree } = rule;
    if (!isExact && kind === 'exact') break;
    if (status === 410) throw new Problem(410, 'gone', 'The page at this path has been removed.');
    const target = location ?? (page && tree && (await urlOf(visit, tree, page, path)));
    if (target) return { status, location: target };
  }
  return null;
}

/** `?p=12` and `?page_id=12` lead to the page that an import has given that id. */
export async function wordPressPermalink(visit: Visit, search: string): Promise<string | null> {
  const id = /^\?(?:p|page_id)=(\d{1,20})$/.exec(search)?.[1];
  const reader = id && visit.readerOf(visit.tree, visit.locale(false));
  const [node] = (reader && (await reader.read({ refs: [`wp:${id}`] })).found) || [];
  return node ? referenceTo(visit, node).url : null;
}

/** In the locale of the path that was asked for, and failing that in the default one. */
async function urlOf(visit: Visit, tree: string, id: string, path: string): Promise<string | null> {
  const { locales } = visit.settings;
  const prefix = path.split('/').find(Boolean)?.toLowerCase();
  const [first = ''] = locales;
  const { loader } = new Items(visit, first);
  const wanted = new Set([
    locales.find((locale) => locale.toLowerCase() === prefix) ?? first,
    first,
  ]);
  const found = await Promise.all(
    [...wanted].map((locale) => loader.node(tree, id, 'outline', locale)),
  );
  const node = found.find((each) => each !== null);
  return node ? referenceTo(visit, node).url : null;
}

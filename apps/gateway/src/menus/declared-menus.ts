import type { Items } from '#delivery';
import { type LiveNode, listNodes, menuEntryOf, menuJson, walkerName } from '#read-model';

export interface Menu extends ReturnType<typeof menuEntryOf> {
  childrenCount: number;
  children: Menu[];
}

const USUAL_DEPTH = 3;
const MAX_PAGES = 10_000;

/** The menus of the project's configuration, and one for each navigation context of the webspace. */
export async function declaredMenus(
  items: Items,
  root: LiveNode,
  only?: string,
): Promise<[name: string, menu: Menu][]> {
  const { visit, locale } = items;
  const { schema, extensions } = visit.grounds.project;
  const ofWebspace = schema
    .navigationContextsOf(visit.tree)
    .map((context) => [context, { context }] as const);
  const all: typeof extensions.menus = { ...Object.fromEntries(ofWebspace), ...extensions.menus };
  const menus = Object.entries(all)
    .filter(([key]) => key === (only ?? key))
    .map(async ([key, declared]): Promise<[string, Menu][]> => {
      const name = walkerName(key.endsWith('-menu') ? key : `${key}-menu`);
      const { depth = USUAL_DEPTH } = declared;
      if ('context' in declared)
        return [[name, await ofContext(items, root, declared.context, depth)]];
      const [top] =
        (await visit.readerOf(visit.tree, locale)?.read({ refs: [declared.root], depth }))?.found ??
        [];
      return top ? [[name, JSON.parse(await menuJson(top, depth)) as Menu]] : [];
    });
  return (await Promise.all(menus)).flat();
}

/** The pages that name the context, each below its nearest ancestor that does too. */
async function ofContext(
  { visit, locale }: Items,
  root: LiveNode,
  context: string,
  depth: number,
): Promise<Menu> {
  const reader = visit.readerOf(visit.tree, locale);
  const listed =
    reader &&
    (await listNodes(reader, {
      clauses: [{ name: 'navContexts', anyOf: [context] }],
      ...{
        sortBy: 'position',
        descending: false,
        offset: 0,
        limit: MAX_PAGES,
        withTotal: true,
        withoutBodies: true,
      },
      shows: (node, field) =>
        visit
          .typeOf(node)
          ?.properties.some(({ name, type }) => name === field && type === 'select') ?? false,
    }));

  const menuOf = (node: LiveNode, level: number): Menu => ({
    ...menuEntryOf(node, level),
    childrenCount: 0,
    children: [],
  });
  const top = menuOf(root, 0);
  const menus = new Map<string, Menu>();
  for (const node of listed?.nodes ?? []) {
    const parent = menus.get(node.ancestors.findLast(({ id }) => menus.has(id))?.id ?? '') ?? top;
    const menu = menuOf(node, parent.level + 1);
    menus.set(node.id, menu);
    parent.childrenCount++;
    if (menu.level <= depth) parent.children.push(menu);
  }
  return top;
}

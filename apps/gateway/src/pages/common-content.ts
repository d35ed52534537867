import { type CommonQuery, type JsonObject, NotFound } from '#contracts';
import {
  BLOCK_DEPTH,
  type Content,
  Items,
  JSON_TYPE,
  RealmRefusal,
  type Visit,
  json,
  trimmed,
  walkBlocks,
} from '#delivery';
import { ERROR_PAGE_KEY, MENU_QUERY, type LiveNode, type Query, menusJson } from '#read-model';
import { declaredMenus } from '../menus/declared-menus.js';
import { headOf } from './head.js';

export async function commonContentOf(visit: Visit, { fields }: CommonQuery): Promise<Content> {
  const query: Query = {
    ...MENU_QUERY,
    root: true,
    refs: [ERROR_PAGE_KEY],
    bodies: true,
    blocks: BLOCK_DEPTH,
  };
  const { view, byRef, menus } = await visit.reader().read(query);
  const barrier = view.barrierTo([view.settings.rootId]);
  if (barrier) throw new RealmRefusal(barrier);
  const root = view.root;
  if (!root) throw new NotFound('The site is not published in this locale.');

  const items = new Items(visit, view.locale);
  const [home, head, settings, errorPage, declared, added] = await Promise.all([
    items.item(root, 0),
    headOf(items, root),
    items.settings(),
    errorPageOf(items, byRef.get(ERROR_PAGE_KEY)),
    declaredMenus(items, root),
    additionsOf(items),
  ]);
  const [urls, colors] = ['_url', '_color'].map((ending) => textsEndingIn(ending, settings));
  const rest = { home, head, settings, urls, colors, errorPage };
  for (const tag of menus?.tags ?? []) visit.tags.shape(() => tag);
  const ofNodes = menus?.json ?? (await menusJson(view));

  if (declared.length === 0 && !fields && !('menus' in added)) {
    // The menus are JSON already, and go in as they are.
    const body = Buffer.from(
      `${JSON.stringify({ ...rest, ...added }).slice(0, -1)},"menus":${ofNodes}}`,
    );
    return { type: JSON_TYPE, body };
  }
  const all = JSON.parse(ofNodes) as JsonObject;
  // A context that no page is in yet leaves a menu of the same name as it is.
  for (const [name, menu] of declared)
    if (menu.children.length > 0 || !(name in all)) all[name] = menu;
  return { ...json(trimmed({ ...rest, menus: all, ...added }, fields)) };
}

async function errorPageOf(items: Items, node: LiveNode | undefined): Promise<JsonObject | null> {
  if (!node) return null;
  const [item, children] = await Promise.all([items.item(node, 0), walkBlocks(items, node)]);
  return {
    '@id': `${item['@id']}#walker`,
    '@type': 'PageWalker',
    item,
    level: 0,
    childrenCount: children.length,
    children,
  };
}

/** One that fails is left out. */
async function additionsOf({ visit, hooks }: Items): Promise<JsonObject> {
  const members = Object.entries(visit.grounds.project.extensions.commonContent).map(
    async ([name, make]) => {
      const value = await hooks.attempt(`common content "${name}"`, async () =>
        hooks.sendable(await make(hooks.reading), 1),
      );
      return value === undefined ? [] : [[name, value] as const];
    },
  );
  return Object.fromEntries((await Promise.all(members)).flat());
}

function textsEndingIn(ending: string, settings: JsonObject): JsonObject {
  return Object.fromEntries(
    Object.entries(settings).filter(
      ([name, value]) => name.endsWith(ending) && typeof value === 'string',
    ),
  );
}

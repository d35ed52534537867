import {
  type CommonContent,
  GLOBAL_SETTINGS_KEY,
  type JsonObject,
  NotFound,
  SETTINGS_TREE,
  siteSettingsKey,
} from '#contracts';
import { ERROR_PAGE_KEY, MENU_QUERY, type Query, menusJson } from '#read-model';
import { type Content, JSON_TYPE } from '../delivery/answer.js';
import type { Visit } from '../delivery/visit.js';
import { fieldsOf, withItems } from '../items/items.js';
import { RealmRefusal } from '../visitors/realms.js';
import { headOf } from './find-page.js';
import { BLOCK_DEPTH, blocksOf } from './web-response.js';

export async function commonContentOf(visit: Visit): Promise<Content> {
  const query: Query = {
    ...MENU_QUERY,
    root: true,
    refs: [ERROR_PAGE_KEY],
    bodies: true,
    blocks: BLOCK_DEPTH,
  };
  const { view, found, menus } = await visit.reader().read(query);
  const barrier = view.barrierTo([view.settings.rootId]);
  if (barrier) throw new RealmRefusal(barrier);
  const home = view.root;
  if (!home) throw new NotFound('The site is not published in this locale.');
  const errorPage = found.find(({ outline }) => outline.key === ERROR_PAGE_KEY);
  const settings = await settingsOf(visit, view.locale);

  const rest = await withItems(visit, view.locale, (itemOf): Omit<CommonContent, 'menus'> => ({
    home: itemOf(home),
    head: headOf(home),
    settings,
    urls: textsEndingIn('_url', settings),
    colors: textsEndingIn('_color', settings),
    errorPage: errorPage
      ? { '@type': 'PageWalker', item: itemOf(errorPage), children: blocksOf(errorPage, itemOf) }
      : null,
  }));
  for (const tag of menus?.tags ?? []) visit.tags.shape(() => tag);
  // The menus are JSON already, and go in as they are.
  const json = `${JSON.stringify(rest).slice(0, -1)},"menus":${menus?.json ?? (await menusJson(view))}}`;
  return { type: JSON_TYPE, body: Buffer.from(json) };
}

/** The site's settings over the global ones. One that is not translated comes from a default locale. */
async function settingsOf(visit: Visit, locale: string): Promise<JsonObject> {
  const { global, site } = visit.schema.settings;
  if (global.properties.length + site.properties.length === 0) return {};
  const refs = [GLOBAL_SETTINGS_KEY, siteSettingsKey(visit.settings.rootId)];
  // No tree has the locale "", which therefore stands for the default of the settings.
  const readers = await Promise.all(
    ['', visit.settings.locales[0] ?? '', locale].map((at) => visit.readerOf(SETTINGS_TREE, at)),
  );
  const distinct = readers.filter((reader, n) => reader?.locale !== readers[n + 1]?.locale);
  const slices = await Promise.all(
    distinct.map(async (reader) => reader?.read({ refs, bodies: true })),
  );
  const found = slices.flatMap((slice) => slice?.found ?? []);
  const inOrder = refs.flatMap((key) => found.filter(({ outline }) => outline.key === key));
  return Object.fromEntries(inOrder.flatMap((node) => Object.entries(fieldsOf(visit, node))));
}

function textsEndingIn(ending: string, settings: JsonObject): Record<string, string> {
  const texts = Object.entries(settings).filter(
    (entry): entry is [string, string] => typeof entry[1] === 'string',
  );
  return Object.fromEntries(texts.filter(([name]) => name.endsWith(ending)));
}

import { type CommonContent, NotFound } from '#contracts';
import { ERROR_PAGE_KEY, MENU_QUERY, type Query, itemOf, menusJson } from '#read-model';
import { type Content, JSON_TYPE } from '../delivery/answer.js';
import type { Visit } from '../delivery/visit.js';
import { headOf } from './find-page.js';

export async function commonContentOf(visit: Visit): Promise<Content> {
  const query: Query = { ...MENU_QUERY, root: true, refs: [ERROR_PAGE_KEY], bodies: true };
  const { view, found, menus } = await visit.reader().read(query);
  const home = view.root;
  if (!home) throw new NotFound('The site is not published in this locale.');
  const errorPage = found.find(({ outline }) => outline.key === ERROR_PAGE_KEY);

  const rest: Omit<CommonContent, 'menus'> = {
    home: itemOf(home),
    head: headOf(home),
    urls: {},
    errorPage: errorPage ? { '@type': 'PageWalker', item: itemOf(errorPage), children: [] } : null,
  };
  for (const tag of menus?.tags ?? []) visit.tags.shape(() => tag);
  // The menus are JSON already, and go in as they are.
  const json = `${JSON.stringify(rest).slice(0, -1)},"menus":${menus?.json ?? (await menusJson(view))}}`;
  return { type: JSON_TYPE, body: Buffer.from(json) };
}

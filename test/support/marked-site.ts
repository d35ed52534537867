import { protect } from './accounts.js';
import { type Api, type Json, type Site, succeeded } from './api.js';

export const MARKER = 'zyzzyva';

/** Each way of being out of sight. It gets a published page, which then has a child and a block. */
const HIDING: Record<string, (site: Site, page: Json) => Promise<unknown>> = {
  withdrawn: (site, page) => site.do(page, 'unpublish'),
  trashed: (site, page) => site.delete(page),
  protected: (site, page) => protect(site, page),
  members: (site, page) => protect(site, page, { type: 'bearer_user', users: ['admin'] }),
};

/**
 * A site with the marker wherever no visitor may see it, and the paths of all that an anonymous
 * visitor can ask of it. No path holds the marker, so none can come back as an echo.
 */
export async function markedSite(api: Api): Promise<{ site: Site; paths: string[] }> {
  const [site, other] = [await api.site({ fallbacks: { de: 'en' } }), await api.site()];
  const marked = { tags: [MARKER], attributes: { note: MARKER }, fields: { content: MARKER } };
  const parts = [{ type: 'quote', text: MARKER }];
  const block = (page: Json) =>
    site.page(MARKER, page, { type: 'teaser', fields: { text: MARKER } });
  const open = await site.page('Open');
  const menu = await site.page('Menu', undefined, { key: 'footer-menu' });
  const nodes: Json[] = [open, menu, { id: site.rootId }];
  const urls = ['/', '/open', '/missing'];

  for (const [how, hide] of Object.entries(HIDING)) {
    const page = await site.page(how, open, { key: `${how}-menu` });
    await site.republish(page, { title: MARKER, slug: `${MARKER}-${how}`, ...marked });
    const child = await site.page(MARKER, page, { slug: 'child', ...marked });
    const pointers = [];
    for (const type of ['link', 'alias'])
      pointers.push(
        await site.page(`${type} ${how}`, menu, { type, fields: { target: child.id } }),
      );
    const fields = { lead: 'A', body: `<a href="node:${page.id}">A link</a>`, related: [page.id] };
    for (const from of [site, other]) {
      const referrer = await from.page(`Refers ${how}`, undefined, { type: 'article', fields });
      expect((await site.read()).status).toBe(200);
      expect((await from.visit(referrer.url)).text).toContain(MARKER);
    }
    nodes.push(page, { id: page.key }, child, await block(page), ...pointers);
    urls.push(
      `/open/${how}`,
      `/open/${how}/child`,
      `/refers-${how}`,
      ...pointers.map(({ url }) => url),
    );
    await hide(site, page);
  }

  await site.save(open, { title: MARKER, slug: MARKER, fields: { content: MARKER } });
  const unborn = await site.draft(MARKER, { slug: 'unborn', key: 'error-page', ...marked });
  const alone = await site.page(MARKER, open, { slug: 'alone', ...marked });
  const below = await site.page('Below', alone);
  await protect(site, alone, { inherit: false });
  const teased = await site.page('Teased', open, { type: 'article', fields: { lead: 'A', parts } });
  const twin = await site.page('Twin', open, { type: 'alias', fields: { target: teased.id } });
  await protect(site, teased, { behaviour: 'hide_blocks', inherit: false });
  const guarded = await block(open);
  await protect(site, guarded);
  nodes.push(unborn, alone, below, teased, twin, guarded, await block(alone), await block(teased));
  urls.push('/unborn', '/open/alone', '/open/alone/below', '/open/teased', '/open/twin');
  succeeded(await site.read());

  const tree = `/api/trees/${site.key}`;
  const ofTree = ['nested', 'flat', 'options', 'html', 'text'].map(
    (format) => `${tree}?format=${format}`,
  );
  const paths = [
    ...[...urls, '/de/open', '/de/open/protected'].flatMap((url) => [
      site.pagePath(url),
      `${url}?site=${site.key}`,
    ]),
    ...Object.keys(HIDING).map((how) => other.pagePath(`/refers-${how}`)),
    ...['', '&_locale=de', '&depth=9', '&_preview=1', '&password=wrong'].flatMap((more) =>
      [...ofTree, `/api/common_content?site=${site.key}`, `${tree}/nodes?limit=1000`].map(
        (path) => path + more,
      ),
    ),
    ...nodes.flatMap(({ id }) => [
      `${tree}?root=${id}`,
      `${tree}/nodes?parentId=${id}&sortBy=title`,
      ...['', '/children', '/ancestors', '/siblings'].map((below) => `${tree}/nodes/${id}${below}`),
    ]),
  ];
  return { site, paths };
}

import { protect } from './accounts.js';
import { type Api, type Json, type Site, succeeded } from './api.js';

import { redirect, upload } from './own-trees.js';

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
    await redirect(site, { source: `/to-${how}`, page: child.id });
    const filter = { dataSource: page.id, includeSubFolders: true };
    const teasers = { items: [page, child].map(({ id }) => ({ id, type: 'pages' })) };
    await site.page(`Shows ${how}`, undefined, {
      type: 'showcase',
      fields: { latest: filter, teasers, friend: child.id },
    });
    urls.push(`/to-${how}`, `/shows-${how}`);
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
  // What lists all that there is, and files that are out of sight.
  const media = await api.existing('media');
  const files = [];
  for (const hide of [HIDING.trashed, HIDING.protected]) {
    const folder = await media.draft('Folder');
    files.push(await upload(api, MARKER, `name=file.txt&parentId=${folder.id}&title=${MARKER}`));
    const fields = { latest: {}, gallery: { ids: [files.at(-1).id] } };
    const showcase = await site.page('Gallery', undefined, { type: 'showcase', fields });
    await site.page('Feed', showcase, { type: 'feed' });
    urls.push(showcase.url);
    await hide(media, folder);
  }
  await site.page(MARKER, nodes[3], { type: 'article', fields: { lead: MARKER } });
  succeeded(await media.get(`/api/trees/${site.key}`));
  succeeded(await site.get(`/api/search?site=${site.key}&q=open`));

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
      [
        ...ofTree,
        `/api/common_content?site=${site.key}`,
        `/sitemap.xml?site=${site.key}`,
        `${tree}/cursor?limit=1000`,
        ...[
          '',
          '&type=article,page',
          '&sortBy=publishedAt&total=false',
          '&filter[lead][from]=B',
        ].map((filter) => `${tree}/nodes?limit=1000${filter}`),
        ...[MARKER.slice(0, 4), 'teased', 'open', 'child'].map(
          (q) => `/api/search?site=${site.key}&q=${q}`,
        ),
      ].map((path) => path + more),
    ),
    ...[
      '/open.json',
      '/open/protected.json',
      '/sheet.csv',
      '/find?q=zyzz',
      '/styled/zyzz',
      '/_coppice/fragment?name=news',
    ].map((path) => `${path}${path.includes('?') ? '&' : '?'}site=${site.key}`),
    ...files.flatMap(({ id, url }) => [url, `/media/${id}`, `/api/trees/media/nodes/${id}`]),
    ...nodes.flatMap(({ id }) => [
      `${tree}?root=${id}`,
      `${tree}/nodes?parentId=${id}&sortBy=title`,
      `${tree}/nodes?branch=${id}`,
      ...['', '/children', '/ancestors', '/siblings'].map((below) => `${tree}/nodes/${id}${below}`),
    ]),
  ];
  return { site, paths };
}

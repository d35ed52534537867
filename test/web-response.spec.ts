import { type Json, type Site, succeeded } from './support/api.js';
import { picture, upload } from './support/own-trees.js';
import { sharedPlatforms } from './support/platform.js';

describe.each(sharedPlatforms('embedded'))('a whole page ($mode)', (platform) => {
  const { api } = platform;
  let site: Site;
  beforeEach(async () => {
    site = await api.site();
  });

  const article = (title: string, tags: string[] = [], parent?: Json) =>
    site.page(title, parent, { type: 'article', tags, fields: { lead: `On <${title}>` } });
  const visit = async (path: string, more = '') =>
    succeeded(await site.get(site.pagePath(path) + more));
  const titles = (walkers: Json[]) => walkers.map(({ item }) => item.title);

  it('has its references, media, links and teasers resolved, in embedded blocks too', async () => {
    const file = await upload(api, await picture().png().toBuffer(), 'name=flag.png&alt=A flag');
    const [friend, gone] = [await article('Friend'), await article('Gone')];
    const fields = {
      friend: friend.id,
      picture: { id: file.id },
      more: { provider: 'page', href: friend.id, anchor: 'top' },
      teasers: {
        items: [
          { id: gone.id, type: 'pages' },
          { id: friend.id, type: 'pages', mediaId: file.id },
        ],
      },
      sections: [friend, gone].map(({ id }) => ({ type: 'pointer', to: id })),
    };
    await site.page('Show', undefined, { type: 'showcase', fields });
    await site.do(gone, 'unpublish');
    const { item, head } = await visit('/show');
    expect(item).toMatchObject({
      friend: { title: 'Friend', url: '/friend', lead: 'On <Friend>' },
      friendsTitle: 'Friend',
      picture: { alt: 'A flag', url: file.url, width: 600 },
      more: { url: '/friend#top', title: 'Friend' },
      teasers: {
        items: [{ title: 'Friend', description: 'On &lt;Friend&gt;', media: { id: file.id } }],
      },
      sections: [{ to: { url: '/friend' } }, { to: null }],
    });
    expect(`/media/${head.shareImage.relativePath}`).toBe(file.url);
  });

  it('stops at summaries where pages refer to each other', async () => {
    const a = await site.page('A', undefined, { type: 'showcase' });
    const b = await site.page('B', undefined, { type: 'showcase', fields: { friend: a.id } });
    await site.republish(a, { fields: { friend: b.id } });
    const again = (await visit('/a')).item.friend.friend;
    expect([again.url, again.friend]).toEqual(['/a', undefined]);
  });

  it('runs the filter of smart content, without the page itself', async () => {
    const folder = await site.page('Folder');
    await article('B', ['oak'], await article('A', ['oak'], folder));
    await article('C', ['elm'], folder);
    await article('Outside', ['oak']);
    const latest = {
      dataSource: folder.id,
      includeSubFolders: true,
      tags: ['oak'],
      sortBy: 'title',
      sortMethod: 'desc',
    };
    await site.page('Show', folder, { type: 'showcase', tags: ['oak'], fields: { latest } });
    expect((await visit('/folder/show')).item.latest.items).toMatchObject([
      { title: 'B', lead: 'On <B>' },
      { title: 'A' },
    ]);
  });

  it("has a feed of the latest articles with the block's tags, without the current one", async () => {
    for (const title of ['One', 'Two', 'Three']) await article(title, ['oak']);
    await article('Other', ['elm']);
    await site.draft('Draft', { type: 'article', tags: ['oak'], fields: { lead: 'A' } });
    await site.page('Feed', await article('Current', ['oak']), { type: 'feed', tags: ['oak'] });
    expect(titles((await visit('/current')).blocks[0].children)).toEqual(['Three', 'Two']);
  });

  it('loses only the block whose code throws, hangs or gives no JSON, and is then not cached', async () => {
    const page = await site.page('Page');
    for (const type of ['teaser', 'throwing', 'tardy', 'hanging', 'unsendable', 'counted'])
      await site.page(type, page, { type });
    await article('Counted');
    await site.read();
    const { status, headers, body } = await api.get(site.pagePath('/page'));
    expect([status, titles(body.blocks), headers.get('cache-control')]).toEqual([
      200,
      ['teaser', 'counted'],
      'no-store',
    ]);
    expect(body.blocks[1].childrenCount).toBe(1);
  });

  it("takes another page's blocks whole, and gives an alias of a draft no URL", async () => {
    const lender = await site.page('Lender', undefined, { key: 'lender' });
    await site.page('Inner', await site.page('Outer', lender, { type: 'teaser' }), {
      type: 'teaser',
    });
    await site.page('Borrowing', await site.page('Page'), { type: 'borrowing' });
    expect(titles((await visit('/page')).blocks[0].children[0].children)).toEqual(['Inner']);
    await site.page('Alias', undefined, {
      type: 'alias',
      fields: { target: (await site.draft('Draft')).id },
    });
    expect(await site.urls()).toEqual(['/', '/lender', '/page', null]);
  });

  it('ends a cycle of definitions, and shows the groups that are asked for', async () => {
    await site.page('Mirror', await site.page('Page'), { type: 'mirror' });
    const [{ children }] = (await visit('/page')).blocks;
    expect(children).toMatchObject([
      { item: { title: 'Mirror' }, children: [] },
      { item: { text: 'Of my own' }, level: 2 },
    ]);
    const [bare] = (await visit('/page', '&groups=parent')).blocks;
    expect([bare.parent.item.title, bare.children, bare.level]).toEqual([
      'Page',
      undefined,
      undefined,
    ]);
  });

  it('has a head from its SEO fields, and its other locales in Link', async () => {
    const seo = {
      title: 'For engines',
      description: 'Short',
      noIndex: true,
      canonicalUrl: 'https://example.org/',
    };
    const page = await site.page('Page', undefined, { fields: { seo } });
    await site.republish(page, { title: 'Größe' }, 'de');
    const { body, headers } = await site.visit('/page');
    expect(body.head).toMatchObject({
      siteName: 'Home',
      metaTitle: 'For engines',
      metaDescription: 'Short',
      noIndex: true,
      canonicalUrl: seo.canonicalUrl,
    });
    // As the Nuxt client reads it: by position.
    const links = headers
      .get('link')!
      .split(', ')
      .map((link) => link.split('; '));
    expect(links[1]).toEqual([
      '</de/gr%C3%B6%C3%9Fe>',
      'rel="alternate"',
      'hreflang="de"',
      `title="${btoa('Deutsch')}"`,
      'type="text/html"',
    ]);
    await site.do(page, 'unpublish', undefined, 'de');
    expect((await site.visit('/page')).headers.get('link')).not.toContain('/de');
  });

  it("lasts as long as its type says, or a block's type", async () => {
    await site.page('Weekly', undefined, { type: 'weekly' });
    await site.page('Hourly', undefined, { type: 'hourly' });
    await site.page('Brief', await site.page('Cut', undefined, { type: 'weekly' }), {
      type: 'brief',
    });
    await site.read();
    const lifetimes = async (path: string) => {
      const { headers, body } = await api.get(site.pagePath(path));
      return [
        ...headers
          .get('cache-control')!
          .match(/(?<=max-?age=)\d+/g)!
          .map(Number),
        body.maxAge,
      ];
    };
    expect([await lifetimes('/weekly'), await lifetimes('/cut')]).toEqual([
      [10, 604_800, 604_800],
      [5, 5, 5],
    ]);
    const nextHour = () => Math.ceil(3600 - ((Date.now() / 1000) % 3600));
    const [before, [, seconds], after] = [nextHour(), await lifetimes('/hourly'), nextHour()];
    expect(after > before || (seconds <= before && seconds >= after)).toBe(true);
  });

  it('is trimmed by fields', async () => {
    await site.page('Teaser', await site.page('Page'), { type: 'teaser' });
    expect(await visit('/page', '&fields=title,blocks.item.type')).toEqual({
      item: { title: 'Page' },
      blocks: [{ item: { type: 'teaser' } }],
    });
    expect((await site.read('/nodes?fields=url')).body._embedded.nodes).toEqual([{ url: '/page' }]);
  });

  it('is in the sitemap with its alternates and settings, unless it opts out', async () => {
    const page = await site.page('A&B', undefined, {
      slug: 'größe',
      fields: { seo: { priority: 0.9, changeFrequency: 'daily' } },
    });
    await site.republish(page, { title: 'Seite' }, 'de');
    for (const seo of [{ noIndex: true }, { hideInSitemap: true }])
      await site.page('Out', undefined, { fields: { seo } });
    await site.page('Link', undefined, { type: 'link', fields: { target: page.id } });
    const host = `${site.key}.example`;
    succeeded(await site.admin('PUT', '', { hosts: [host] }));
    const { text } = await site.get(`/sitemap.xml?site=${site.key}`);
    const paths = [...text.matchAll(/<loc>(.*?)<\/loc>/g)].map(([, url]) =>
      url.replace(`http://${host}`, ''),
    );
    expect(paths).toEqual(['/', '/de', '/gr%C3%B6%C3%9Fe', '/de/seite']);
    const entry = text.split('<url>')[3];
    for (const part of [
      '<priority>0.9<',
      '<changefreq>daily<',
      `hreflang="de" href="http://${host}/de/seite"`,
    ])
      expect(entry).toContain(part);
    expect((await site.get(`/robots.txt?site=${site.key}`)).text).toContain(
      `Sitemap: http://${host}/sitemap.xml`,
    );
  });
});

import type { Site } from './support/api.js';
import { sharedPlatforms } from './support/platform.js';

describe.each(sharedPlatforms())('URLs ($mode)', (platform) => {
  let site: Site;
  beforeEach(async () => {
    site = await platform.api.site();
  });

  const leadsTo = async (path: string) => {
    const { status, body } = await site.visit(path);
    return status === 200 ? (body.redirect?.location ?? 'itself') : status;
  };

  it.each([
    ['日本語のページ', '日本語のページ'],
    ['مرحبا بالعالم', 'مرحبا-بالعالم'],
    ['🌳 🪓', '🌳-🪓'],
    ['U\u0308ber uns', 'über-uns'],
  ])('serves the title %s with either case of escapes', async (title, slug) => {
    const node = await site.page(title);
    expect([node.slug, node.url]).toEqual([slug, `/${encodeURIComponent(slug)}`]);

    for (const path of [
      node.url,
      node.url.toLowerCase(),
      `/${slug}`,
      `/${slug.normalize('NFD')}/`,
    ]) {
      const asParameter = await site.get(`/api/web_response_by_path?site=${site.key}&path=${path}`);
      for (const { body } of [asParameter, await site.visit(path)]) {
        expect([body.item.id, body.redirect]).toEqual([node.id, undefined]);
      }
      expect((await site.get(`${path}?site=${site.key}`)).status).toBe(200);
    }
  });

  it('leaves no loop after renaming a to b to c to a', async () => {
    const node = await site.page('a');
    await site.page('child', node);
    for (const slug of ['b', 'c', 'a']) await site.republish(node, { slug });

    expect(
      await Promise.all(['/a', '/b', '/c', '/a/child', '/b/child', '/c/child'].map(leadsTo)),
    ).toEqual(['itself', '/a', '/a', 'itself', '/a/child', '/a/child']);
  });

  it('changes a URL on publishing, not on saving, and holds both slugs meanwhile', async () => {
    const node = await site.page('Old');
    await site.save(node, { slug: 'new' });
    expect([await leadsTo('/old'), await leadsTo('/new')]).toEqual(['itself', 404]);
    for (const slug of ['old', 'NEW']) {
      expect((await site.admin('POST', '/nodes', { title: 'x', slug })).status).toBe(409);
    }
    await site.do(node, 'publish');
    expect([await leadsTo('/old'), await leadsTo('/new')]).toEqual(['/new', 'itself']);

    const html = await site.api.get(`/old?site=${site.key}`);
    expect([html.status, html.headers.get('location')]).toEqual([301, `/new?site=${site.key}`]);
  });

  it('lets a current URL beat a former one, and still leads the old branch on', async () => {
    const first = await site.page('Shop');
    await site.page('Shoes', first);
    await site.republish(first, { slug: 'outlet' });
    const second = await site.page('Shop');
    expect([await leadsTo('/shop'), await leadsTo('/shop/shoes')]).toEqual([
      'itself',
      '/outlet/shoes',
    ]);

    await site.republish(second, { slug: 'store' });
    expect(await leadsTo('/shop')).toBe('/store');
    await site.do(second, 'unpublish');
    expect(await leadsTo('/shop')).toBe('/outlet');
  });

  it('leads to a moved page in one hop, even once its old parent is gone', async () => {
    const [from, to] = [await site.page('From'), await site.page('To')];
    const node = await site.page('Page', from);
    await site.do(node, 'move', { parentId: to.id });
    await site.republish(to, { slug: 'there' });
    await site.delete(from);
    expect(await leadsTo('/from/page')).toBe('/there/page');

    await site.do(to, 'unpublish');
    expect(await leadsTo('/from/page')).toBe(404);
  });

  it('answers 404 to paths that no page can have', async () => {
    const node = await site.page('a');
    for (const path of ['/%', '/a/%zz', '/..', `/a\t${node.id}`, '/\0', '/a'.repeat(2000)]) {
      expect(await leadsTo(path)).toBe(404);
    }
  });
});

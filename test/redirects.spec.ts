import { editorOf, unique } from './support/accounts.js';
import { type Json, type Site, refusal, succeeded } from './support/api.js';
import { redirect } from './support/own-trees.js';
import { sharedPlatforms } from './support/platform.js';

describe.each(sharedPlatforms('embedded'))('redirects ($mode)', (platform) => {
  const { api } = platform;
  let site: Site;
  beforeEach(async () => {
    site = await api.site();
  });

  const create = (source: string, target: string | undefined, more: Json = {}) =>
    api.admin('POST', '/redirects', { site: site.key, source, target, ...more });

  /** As the page API and as HTML, which must agree. */
  async function follow(path: string) {
    await (await api.existing('redirects')).get(site.pagePath('/'));
    const [{ status, body }, html] = [
      await site.visit(path),
      await site.get(`${path}?site=${site.key}`),
    ];
    expect(html.status).toBe(body.redirect?.status ?? status);
    return body.redirect ? `${body.redirect.status} ${body.redirect.location}` : status;
  }

  it('prefers a page, then an exact source, then a former URL, then the longest wildcard', async () => {
    const shop = await site.page('Shop');
    await site.republish(await site.page('Former', shop), { slug: 'now' });
    await redirect(site, { source: '/shop/*', target: '/store/*', status: 302 });
    await redirect(site, { source: '/shop/sale/*.html', target: 'https://sale.example/*' });
    await redirect(site, { source: '/Shop/Größe/', target: '/shop' });
    await redirect(site, { source: '/shop/gone', status: 410 });
    const paths = [
      '/shop/now',
      '/shop/gr%C3%B6%C3%9Fe',
      '/shop/former',
      '/shop/sale/Hat.html',
      '/shop/a/b%20c',
      '/shop/gone',
      '/shopping',
    ];
    expect(await Promise.all(paths.map(follow))).toEqual([
      200,
      '301 /shop',
      '301 /shop/now',
      '301 https://sale.example/Hat',
      '302 /store/a/b%20c',
      410,
      404,
    ]);
    expect((await (await api.site()).visit('/shop/a')).status).toBe(404);
  });

  it('never lets a path choose the host', async () => {
    await redirect(site, { source: '/go/*', target: '/*' });
    for (const path of [
      '/go/%2Fevil.example',
      '/go/%5Cevil.example',
      '/go//evil.example',
      '/go/a%0D%0Ab',
    ])
      expect(await follow(path)).toMatch(/^301 \/[\w%.]+$/);
    for (const target of ['//evil.example', 'https://*.example/', 'javascript:alert(1)', '/a\nb'])
      expect(refusal(await create('/x/*', target)).slice(0, 2)).toEqual([400, 'target']);
  });

  it('is offered on unpublishing, and follows its page while that is live', async () => {
    const parent = await site.page('Parent');
    const old = await site.page('Old', parent);
    await site.page('Below', old);
    const { suggestedRedirect } = await site.do(old, 'unpublish');
    expect(suggestedRedirect).toEqual({ site: site.key, source: '/parent/old/*', page: parent.id });
    await redirect(site, suggestedRedirect);
    expect([await follow('/parent/old'), await follow('/parent/old/below')]).toEqual([
      '301 /parent',
      '301 /parent',
    ]);
    await site.republish(parent, { slug: 'elder' });
    expect(await follow('/parent/old')).toBe('301 /elder');
    await site.do(parent, 'unpublish');
    expect(await follow('/parent/old')).toBe(404);
  });

  it('refuses loops of any length, through wildcards, other sites and the trash', async () => {
    const [host, otherHost] = [`${unique('a')}.example`, `${unique('b')}.example`];
    succeeded(await site.admin('PUT', '', { hosts: [host] }));
    const other = await api.site({ hosts: [otherHost] });
    await redirect(other, { source: '/back', target: `https://${host}/away` });
    const first = await redirect(site, { source: '/a', target: '/b' });
    await redirect(site, { source: '/b', target: '/c?x=1' });
    await redirect(site, { source: '/e/one', target: '/d/one' });
    const loops = {
      '/self': '/x/../Self/',
      '/c': '/a',
      '/d/*': '/e/*',
      '/f/*': '/f/g/*',
      '/away': `http://${otherHost}/back`,
    };
    for (const [source, target] of Object.entries(loops))
      expect([source, (await create(source, target)).body.type]).toEqual([
        source,
        'urn:coppice:problem:redirect-loop',
      ]);

    const item = await (await api.existing('redirects')).delete(first);
    succeeded(await create('/c', '/a'));
    expect((await api.admin('POST', `${item}/restore`)).status).toBe(409);
    succeeded(await create('/blog/*', '/blog'));
    expect([await follow('/blog/x'), await follow('/blog')]).toEqual(['301 /blog', 404]);
  });

  it('is listed, changed and deleted, and refuses what makes no sense', async () => {
    const { id } = await redirect(site, { source: '/b', target: '/x' });
    await redirect(site, { source: '/a', target: '/y' });
    const list = async (query = '') =>
      succeeded(await api.admin('GET', `/redirects?site=${site.key}&${query}`))._embedded.redirects;
    expect(await list()).toMatchObject([
      { source: '/a' },
      { source: '/b', status: 301, page: null },
    ]);
    succeeded(
      await api.admin('PUT', `/redirects/${id}`, { ...(await list('search=/x'))[0], status: 307 }),
    );
    expect(await follow('/b')).toBe('307 /x');
    const replies = [
      await create('/B/', '/z'),
      await create('/c', undefined),
      await create('/c', '/*'),
      await create('c', '/z'),
      await create('/c', '/z', { site: 'nowhere' }),
      await create('/c', undefined, { page: id }),
    ];
    expect(replies.map(refusal)).toEqual([
      [409, 'source'],
      [400, 'target'],
      [400, 'target'],
      [400, 'source'],
      [400, 'site'],
      [400, 'page'],
    ]);
    succeeded(await api.admin('DELETE', `/redirects/${id}`));
    expect([await follow('/b'), (await list()).length]).toEqual([404, 1]);
  });

  it("cannot be taken from another's site", async () => {
    const theirs = await redirect(await api.site(), { source: '/a', target: '/b' });
    const { user } = await editorOf(site, 127, { 'tree:redirects': 127 });
    expect((await user.admin('PUT', `/redirects/${theirs.id}`, { site: site.key })).status).toBe(
      403,
    );
  });
});

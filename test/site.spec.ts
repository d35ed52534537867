import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { fromElsewhere, newRole, newUser, protect, unique } from './support/accounts.js';
import { type Json, type Site, http, refusal, succeeded, wideCsv } from './support/api.js';
import { picture, upload } from './support/own-trees.js';
import { PASSWORD, sharedPlatforms } from './support/platform.js';

describe.each(sharedPlatforms('embedded'))('a rendered site ($mode)', (platform) => {
  const { api } = platform;
  let site: Site;
  beforeEach(async () => {
    site = await api.site();
  });

  const open = (path: string, headers?: Json) =>
    site.get(`${path}${path.includes('?') ? '&' : '?'}site=${site.key}`, headers);
  const post = (path: string, form: Json, headers: Json = {}) =>
    http(api.url + path, {
      method: 'POST',
      body: new URLSearchParams(form),
      headers: { ...fromElsewhere(), ...headers },
    });
  const cookiesOf = ({ headers }: Json) => ({
    cookie: headers
      .getSetCookie()
      .map((each: string) => each.split(';')[0])
      .join('; '),
  });

  /** fetch would not send the Host. */
  const at = (host: string, path: string, headers: Json = {}) =>
    new Promise<Json>((resolve, reject) =>
      request(
        `${api.url}${path}?minRevision=${site.revision}`,
        { headers: { host, ...headers } },
        async (response) =>
          resolve({
            status: response.statusCode,
            location: response.headers.location?.replace(/\?.*/, ''),
            headers: response.headers,
            text: await text(response),
          }),
      )
        .on('error', reject)
        .end(),
    );

  it("renders a page by its type's view, with every helper, and escapes in child templates and macros", async () => {
    const parent = await site.page('Parent');
    await site.page('Before', parent);
    const page = await site.page('<i>', parent, {
      type: 'sampler',
      slug: 'it',
      fields: { notes: '*a* <b>' },
    });
    await site.page('After', parent, { key: 'next' });
    await site.page('Child', page);
    await site.draft('Draft', { parentId: page.id, key: 'missing' });
    await site.page('Big <news>', parent, { key: 'headline', visible: false });
    await site.republish(parent, { title: 'Eltern' }, 'de');
    await site.republish(page, { title: '<b>', slug: 'es' }, 'de');
    await site.read();
    succeeded(await site.admin('PUT', '/settings?force=true', { fields: { motto: 'Grow & cut' } }));

    const lines = (await open('/parent/it?say=%3Chi%3E')).text.trim().split(/\s*\n\s*/);
    expect(lines).toEqual([
      'title: &lt;i&gt;',
      'macro: &lt;i&gt;! /parent/after',
      'family: Parent, Before, After, Child',
      'breadcrumbs: Home/Parent',
      'walker: Before(0)&lt;i&gt;(1*)After(0) end',
      'menu: Parent end',
      `paths: /parent/after  ${api.url}/de/eltern/es?site=${site.key} /de/pl%C3%A4tze/a%2Fb?more=1`,
      'markdown: <p><em>a</em> &lt;b&gt;</p>',
      'setting: Grow &amp; cut',
      'translated: trees',
      'variables: Hello &lt;en&gt; &lt;i&gt; &lt;hi&gt;',
      'alone: Loose has no letters]',
      'fragment: News for A&amp;B: Big &lt;news&gt;',
    ]);
    expect((await open('/de/eltern/es')).text).toContain('translated: 2 Bäume für &lt;b&gt;');
  });

  it('renders each block by its template, with headings that follow the depth, and drops one that fails', async () => {
    const page = await site.page('Page', undefined, {
      type: 'article',
      fields: { lead: 'A', parts: [{ type: 'quote', text: 'Embedded' }] },
    });
    const outer = await site.page('Outer', page, { type: 'boxed' });
    const untitled = await site.page('Teaser', outer, {
      type: 'teaser',
      fields: { text: '<p>Rich</p>' },
    });
    await site.page('Inner', untitled, { type: 'boxed' });
    await site.page('Broken', page, { type: 'boxed' });
    const { status, text } = await open('/page');
    expect([status, text.match(/<h\d>.*?<\/h\d>|\[.*?\]|<p[^>]*>(Rich|Embedded)<\/p>/g)]).toEqual([
      200,
      [
        '<h1>Page</h1>',
        '<p dir="auto">Embedded</p>',
        '<h2>Outer</h2>',
        '[Outer has 5 letters]',
        '<p>Rich</p>',
        '<h3>Inner</h3>',
        '[Inner has 5 letters]',
      ],
    ]);
  });

  it('shows any tree with no template, in pages of its children, and keeps ?site= on its links', async () => {
    await site.import(wideCsv(250, 250));
    const links = async (path: string) =>
      [...(await open(path)).text.split('<main')[1].matchAll(/href="([^"]*)"/g)].map(
        ([, href]) => href,
      );
    const last = await links('/?page=3');
    expect([last.length, last[0]]).toEqual([50 + 4, `/node-200?site=${site.key}`]);
    expect(await links('/')).toContain(`/?site=${site.key}&amp;page=2`);
    expect((await open('/node-1.json')).body.item.title).toBe('Node 1');
    expect((await open('/index.json')).body.item.id).toBe(site.rootId);
  });

  it('has responsive images', async () => {
    const { id } = await upload(api, await picture(1000, 500).jpeg().toBuffer(), 'alt=%22Red%22');
    await site.page('Show', undefined, { type: 'showcase', fields: { picture: { id } } });
    const [html] = /<picture>.*<\/picture>/.exec((await open('/show')).text)!;
    expect(html).toMatch(
      /type="image\/avif" srcset="\S+ 480w, \S+ 960w, \S+ 1000w".*alt="&quot;Red&quot;" width="1000" height="500"/,
    );
    expect((await api.get(/srcset="(\S+)/.exec(html)![1])).headers.get('content-type')).toBe(
      'image/avif',
    );
  });

  it("has error pages: the editors', the site's own template, and one for a template that fails", async () => {
    expect(await open('/de/nichts')).toMatchObject({
      status: 404,
      text: expect.stringContaining('<h1>Seite nicht gefunden</h1>'),
    });
    await site.page('Lost?', undefined, { key: 'error-page', visible: false });
    await site.page('Faulty', undefined, { type: 'faulty' });
    expect(await open('/nothing')).toMatchObject({
      status: 404,
      text: expect.stringContaining('<h1>Lost?</h1>'),
    });
    expect(await open('/faulty')).toMatchObject({
      status: 500,
      text: expect.stringContaining('pages/faulty.html.twig'),
    });
    site = await api.site({ key: 'with-own-errors' });
    expect((await open('/nothing')).text).toBe('Not in this site\n');
  });

  it('answers at patterns, and has locales by host, a main host and hreflang', async () => {
    const domain = `${unique('site')}.example`;
    const [main, german] = [`www.${domain}`, `${unique('seite')}.example`];
    await site.republish(await site.page('About'), { title: 'Über' }, 'de');
    succeeded(
      await site.admin('PUT', '', { hosts: [main, `*.${domain}`], localeHosts: { de: german } }),
    );
    expect((await at(`a.b.${domain}`, '/about')).text).toContain('<h1>About</h1>');
    const { text } = await at(german, '/%C3%BCber');
    for (const part of [
      '<h1>Über</h1>',
      `hreflang="en" href="http://${main}/about"`,
      `hreflang="de" href="http://${german}/%C3%BCber"`,
    ])
      expect(text).toContain(part);
    expect(await at(main, '/de/%C3%BCber')).toMatchObject({
      status: 301,
      location: `http://${german}/%C3%BCber`,
    });
    expect((await at(main, '/sitemap.xml')).text).toContain(
      `<loc>http://${german}/%C3%BCber</loc>`,
    );

    succeeded(await site.admin('PUT', '', { redirectToMainHost: true }));
    expect(await at(`old.${domain}`, '/about')).toMatchObject({
      status: 301,
      location: `http://${main}/about`,
    });
    expect([(await at(main, '/about')).status, (await at(german, '/')).status]).toEqual([200, 200]);
    expect((await api.admin('POST', '/trees', { key: unique('t'), hosts: [german] })).status).toBe(
      409,
    );
    expect(refusal(await site.admin('PUT', '', { localeHosts: { fr: 'fr.example' } }))).toEqual([
      400,
      'localeHosts.fr',
    ]);

    const proxied = await at('inner', '/about', {
      'x-forwarded-host': main,
      'x-forwarded-proto': 'https',
    });
    expect(proxied.text).toContain(`<link rel="canonical" href="https://${main}/about">`);
    expect(proxied.headers.vary).toContain('X-Forwarded-Host');
  });

  it("opens a realm for the browser that has sent its password, or a member's login, until it logs out", async () => {
    await protect(site, await site.page('Closed'), { password: unique('other') });
    await protect(site, await site.page('Shared'));
    const role = await newRole(api, {}, { system: `site:${site.key}` });
    await protect(site, await site.page('Club'), { type: 'bearer_role', role: role.id });
    const { username } = await newUser(api, [role]);
    const refused = await open('/shared');
    expect([refused.status, refused.headers.get('www-authenticate')]).toEqual([
      401,
      'PasswordQuery realm="Members"',
    ]);
    expect(refused.text).toContain('action="/_coppice/unlock"');

    const wrong = await post('/_coppice/unlock', { password: 'wrong', next: '//evil.example/a' });
    expect([wrong.headers.get('location'), wrong.headers.getSetCookie()]).toEqual([
      '/?login=failed',
      [],
    ]);
    const unlocked = cookiesOf(
      await post('/_coppice/unlock', { password: 'sesame', next: '/shared' }),
    );
    const shown = await open('/shared', unlocked);
    expect([
      shown.status,
      shown.headers.get('cache-control'),
      (await open('/closed', unlocked)).status,
    ]).toEqual([200, 'private, no-store', 401]);

    expect(
      (await post('/_coppice/login', { username, password: 'wrong', next: '/club' })).headers.get(
        'location',
      ),
    ).toBe('/club?login=failed');
    expect(
      (
        await post(
          '/_coppice/login',
          { username, password: PASSWORD },
          { origin: 'http://evil.example', 'sec-fetch-site': 'cross-site' },
        )
      ).status,
    ).toBe(403);
    const member = cookiesOf(
      await post('/_coppice/login', { username, password: PASSWORD, next: '/club' }),
    );
    expect([
      (await open('/club', member)).status,
      (await open('/account', member)).text,
      (await open('/account')).status,
    ]).toEqual([200, `Account of ${username}\n`, 401]);
    await post('/_coppice/logout', {}, member);
    expect((await open('/club', member)).status).toBe(401);
  });
});

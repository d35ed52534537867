import { request } from 'undici';
import { type Json, type Site, eventually, http, succeeded } from './support/api.js';
import { sharedPlatforms } from './support/platform.js';

const titlesIn = (list: Json) => list._embedded.nodes.map(({ title }: Json) => title);

describe.each(sharedPlatforms())('delivery ($mode)', (platform) => {
  const { api } = platform;
  let site: Site;
  beforeEach(async () => {
    site = await api.site({ name: 'Orchard' });
  });

  it('serves a page with its breadcrumbs', async () => {
    const fruit = await site.page('Fruit');
    const hidden = await site.page('Hidden', fruit, { visible: false });
    const pear = await site.page('Pear', hidden, { fields: { content: '<p>Sweet</p>' } });

    expect((await site.visit('/fruit/hidden/pear')).body).toMatchObject({
      '@type': 'WebResponse',
      item: {
        '@type': 'Page',
        id: pear.id,
        title: 'Pear',
        content: '<p>Sweet</p>',
        translation: { locale: 'en' },
      },
      breadcrumbs: {
        items: [
          { title: 'Orchard', url: '/' },
          { title: 'Fruit', url: '/fruit' },
        ],
      },
      head: { siteName: 'Orchard', metaTitle: 'Pear' },
      blocks: [],
      realms: [],
      hidingBlocks: false,
      maxAge: 3600,
    });
    expect(await site.urls()).toEqual(['/', '/fruit']);
  });

  it('shows a child of an unpublished page in no answer and no count', async () => {
    const open = await site.page('Open');
    const closed = await site.page('Closed', open);
    const secret = await site.page('SECRET', closed, { key: 'secret-menu' });
    const deeper = await site.page('SECRET too', secret, { key: 'error-page' });
    await site.draft('SECRET draft', { parentId: open.id });
    await site.save(open, { title: 'SECRET edit' });
    await site.republish(secret, { slug: 'renamed' });
    await site.do(closed, 'unpublish');

    const served = [
      ...['nested', 'flat', 'options', 'html', 'text'].map((format) =>
        site.read(`?format=${format}`),
      ),
      ...['?depth=1', '/nodes', '/nodes?search=SECRET', `/nodes?ids=${secret.id}`].map((path) =>
        site.read(path),
      ),
      ...['', '/children', '/siblings'].map((path) => site.read(`/nodes/${open.id}${path}`)),
      site.get(`/api/common_content?site=${site.key}`),
      site.get(`/open?site=${site.key}`),
    ];
    for (const { status, text } of await Promise.all(served)) {
      expect([status, /secret/i.test(text), text.includes(secret.id)]).toEqual([200, false, false]);
    }
    const refused = [
      ...['/open/closed/secret', '/open/closed/renamed'].map((path) => site.visit(path)),
      ...[secret.id, deeper.id, 'secret-menu'].flatMap((ref) => [
        site.read(`?root=${ref}`),
        site.read(`/nodes?parentId=${ref}`),
        ...['', '/children', '/ancestors', '/siblings'].map((path) =>
          site.read(`/nodes/${ref}${path}`),
        ),
      ]),
    ];
    expect(new Set((await Promise.all(refused)).map(({ status }) => status))).toEqual(
      new Set([404]),
    );
    expect((await site.read('?depth=1')).body.children[0].childrenCount).toBe(0);
    expect((await site.read(`/nodes/${open.id}/children`)).body.total).toBe(0);
    expect((await site.read('/nodes')).body.total).toBe(1);
  });

  it('serves a tree in each format, with titles as text', async () => {
    const a = await site.page('<b>A</b> & co', undefined, { key: 'a', slug: 'a' });
    const b = await site.page('B', a);

    expect((await site.read('?root=a')).body).toEqual({
      ...{
        id: a.id,
        key: 'a',
        type: 'page',
        title: '<b>A</b> & co',
        slug: 'a',
        url: '/a',
        childrenCount: 1,
      },
      children: [
        {
          id: b.id,
          key: null,
          type: 'page',
          title: 'B',
          slug: 'b',
          url: '/a/b',
          childrenCount: 0,
          children: [],
        },
      ],
    });
    expect((await site.read('?root=a&depth=0')).body).toMatchObject({
      childrenCount: 1,
      children: [],
    });
    expect((await site.read('?format=text')).text).toBe('Orchard\n└── <b>A</b> & co\n    └── B\n');
    expect((await site.read('?format=html&root=a&depth=0')).text).toBe(
      '<ul><li><a href="/a">&lt;b&gt;A&lt;/b&gt; &amp; co</a></li></ul>',
    );
    expect(
      (await site.read('?format=options&root=a')).body.map(({ label }: Json) => label),
    ).toEqual([a.title, '— B']);
    expect((await site.get(`/a/b?site=${site.key}`)).text).not.toContain('<b>');
    expect(
      (await site.read('?format=xml&depth=-1')).body.errors.map(({ path }: Json) => path),
    ).toEqual(['depth', 'format']);
  });

  it('gives the same bytes from both layers of the read model', async () => {
    await site.page('B', await site.page('A'));
    await site.page('Footer', undefined, { key: 'footer-menu' });
    const menusAtOnce = await site.get(`/api/common_content?site=${site.key}`);
    const assembled = await site.read(`?root=${site.rootId}`);
    const ready = await eventually(async () => {
      const reply = await site.read();
      expect(reply.headers.get('coppice-source')).toBe('nested');
      return reply;
    });
    expect(assembled.headers.get('coppice-source')).toBe('adjacency');
    expect([ready.text, ready.headers.get('etag')]).toEqual([
      assembled.text,
      assembled.headers.get('etag'),
    ]);
    expect((await site.get(`/api/common_content?site=${site.key}`)).text).toBe(menusAtOnce.text);

    await site.page('C');
    expect((await site.read()).body.childrenCount).toBe(3);
  });

  it('serves menus three levels deep', async () => {
    let parent = await site.page('Footer', undefined, { key: 'footer-menu', visible: false });
    for (const title of ['1', '2', '3', '4']) parent = await site.page(title, parent);
    await site.page('About');
    await site.page('Sorry', undefined, { key: 'error-page', visible: false });

    const { home, head, menus, errorPage } = (
      await site.get(`/api/common_content?site=${site.key}`)
    ).body;
    expect([home.url, head.siteName, errorPage.item.title]).toEqual(['/', 'Orchard', 'Sorry']);
    expect(menus.mainMenuWalker.children.map(({ item }: Json) => item.url)).toEqual(['/about']);
    expect(menus.footerMenuWalker.children[0].children[0].children[0]).toMatchObject({
      item: { title: '3' },
      childrenCount: 1,
      children: [],
    });
  });

  it('serves children, ancestors, siblings and filtered lists', async () => {
    const list = await site.page('List', undefined, { key: 'list' });
    for (const title of ['D', 'B', 'X', 'C', 'A']) {
      await site.page(title, list, {
        key: title,
        visible: title !== 'X',
        tags: title < 'C' ? ['early'] : [],
      });
    }
    const second = (await site.read('/nodes/list/children?limit=3&page=2')).body;
    expect([titlesIn(second), second.total, second.pages]).toEqual([['A'], 4, 2]);
    expect(titlesIn((await site.read('/nodes/list/children?page=9')).body)).toEqual([]);
    expect(titlesIn((await site.read('/nodes/A/ancestors')).body)).toEqual(['Orchard', 'List']);
    expect((await site.read('/nodes/B/siblings')).body).toMatchObject({
      previous: { key: 'D' },
      next: { key: 'C' },
    });
    expect((await site.read('/nodes/A/siblings')).body).toMatchObject({
      previous: { key: 'C' },
      next: null,
    });
    expect(titlesIn((await site.read('/nodes?tags=early&sortBy=title')).body)).toEqual(['A', 'B']);
    expect(titlesIn((await site.read('/nodes?parentId=list&sortOrder=desc')).body)).toEqual([
      'A',
      'C',
      'B',
      'D',
    ]);
    expect((await site.read('/nodes?filter[publishedAt][to]=2020-01-01')).body.total).toBe(0);
    expect((await site.read('/nodes?filter[colour]=red')).status).toBe(400);
    expect(
      (await site.read('/nodes?filter[publishedAt][from]=2020-01-01&type=page')).body.total,
    ).toBe(5);
  });

  it('takes the locale from the path, the query or the browser', async () => {
    await site.republish(await site.page('Trees'), { title: 'Bäume' }, 'de');
    const german = { 'accept-language': 'de-CH, en;q=0.5' };
    expect((await site.visit('/de/bäume')).body.item.url).toBe('/de/b%C3%A4ume');
    expect((await site.visit('/trees', german)).body.item.title).toBe('Trees');
    expect((await site.visit('/de/trees')).status).toBe(404);

    const negotiated = await site.get(`/api/trees/${site.key}`, german);
    expect([negotiated.body.children[0].title, negotiated.headers.get('vary')]).toEqual([
      'Bäume',
      'Accept-Language',
    ]);
    expect(
      (await site.get(`/api/trees/${site.key}?_locale=en`, german)).body.children[0].title,
    ).toBe('Trees');
    expect((await site.read('?_locale=fr')).status).toBe(400);
  });

  it('takes the site from the host, and gives a collection no URLs', async () => {
    const host = `${site.key}.example`;
    succeeded(await site.admin('PUT', '', { hosts: [host] }));
    const siteAt = async (name: string) => {
      const path = `/api/common_content?minRevision=${site.revision}`;
      const { body } = await request(api.url + path, { headers: { host: name } });
      return ((await body.json()) as Json).home?.id;
    };
    expect(await siteAt(`${host.toUpperCase()}:8080`)).toBe(site.rootId);
    await api.site();
    expect((await api.admin('POST', '/trees', { key: 'rival', hosts: [host] })).status).toBe(409);

    const collection = await api.site({ kind: 'collection' });
    expect((await collection.page('Entry')).url).toBeNull();
    expect(await collection.urls()).toEqual([null, null]);
    expect((await collection.visit('/')).status).toBe(404);
    expect((await api.get('/api/trees/no-such-tree')).status).toBe(404);
  });

  it('answers 304 until the page changes, and never an old copy from memory', async () => {
    const node = await site.page('Page');
    await site.visit('/page');
    const path = site.pagePath('/page');
    const first = await api.get(path);
    const etag = first.headers.get('etag')!;
    expect(first.headers.get('cache-control')).toBe(
      'public, max-age=10, s-maxage=3600, stale-while-revalidate=60, stale-if-error=86400',
    );
    await site.page('Another');
    await site.read();
    for (let n = 0; n < 2; n++) {
      expect(await api.get(path, { 'if-none-match': `W/${etag}` })).toMatchObject({
        status: 304,
        text: '',
      });
    }

    for (let n = 0; n < 10; n++) {
      await site.republish(node, { title: `Page ${n}` });
      expect((await site.read()).headers.get('cache-control')).toBe('no-store');
      expect((await api.get(path, { 'if-none-match': etag })).body.item.title).toBe(`Page ${n}`);
    }
  });

  it('gives 503 for a revision that does not come, and 400 for a malformed one', async () => {
    const late = await api.get(`/api/trees/${site.key}?minRevision=${site.revision}999`);
    expect([late.status, late.headers.get('cache-control')]).toEqual([503, 'no-store']);
    expect((await api.get(`/api/trees/${site.key}?minRevision=x`)).status).toBe(400);
  });

  it('lets any origin read delivery, and none the admin API', async () => {
    const origin = 'https://front.example';
    const allowed = async (path: string, init: RequestInit = {}) =>
      (await http(api.url + path, { headers: { origin }, ...init })).headers.get(
        'access-control-allow-origin',
      );
    const preflight = {
      method: 'OPTIONS',
      headers: { origin, 'access-control-request-method': 'GET' },
    };
    await site.read();
    const path = `/api/trees/${site.key}`;

    expect([await allowed(path), await allowed(path), await allowed(path, preflight)]).toEqual([
      '*',
      '*',
      '*',
    ]);
    expect(await allowed('/api/trees/no-such-tree')).toBe('*');
    expect([
      await allowed('/admin/api/trees'),
      await allowed('/admin/api/trees', preflight),
    ]).toEqual([null, null]);
  });

  it('documents its routes, and reports its health', async () => {
    const { paths, components } = succeeded(await api.get('/openapi.json'));
    expect(paths['/api/trees/{tree}'].get.parameters.map(({ name }: Json) => name)).toEqual(
      expect.arrayContaining(['tree', 'root', 'depth', 'format', 'minRevision']),
    );
    expect(
      paths['/admin/api/trees'].post.requestBody.content['application/json'].schema.required,
    ).toEqual(['key']);
    for (const [, name] of JSON.stringify([paths, components]).matchAll(/"\$ref":"([^"]*)"/g)) {
      expect(Object.keys(components.schemas).map((key) => `#/components/schemas/${key}`)).toContain(
        name,
      );
    }
    expect((await api.get('/docs')).text).toContain('swagger-ui');
    expect((await api.get('/docs/swagger-ui-bundle.js')).status).toBe(200);
    expect((await api.get('/api/nothing')).body.type).toMatch(/not-found$/);

    for (const { url } of [api, ...Object.values<Json>(platform.server.services ?? {})]) {
      for (const path of ['/health/live', '/health/ready'])
        expect((await http(url + path)).status).toBe(200);
    }
  });
});

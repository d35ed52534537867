import {
  bearer,
  editorOf,
  fromElsewhere,
  newRole,
  newUser,
  permit,
  protect,
} from './support/accounts.js';
import { type Json, type Site, eventually, refusal, succeeded, wideCsv } from './support/api.js';
import { sharedPlatforms } from './support/platform.js';

const PRIVATE = 'private, no-store';
const SESAME = { authorization: 'PasswordQuery sesame' };

describe.each(sharedPlatforms('cluster'))('realms and previews ($mode)', (platform) => {
  const { api } = platform;
  let site: Site;
  let section: Json;
  let page: Json;
  beforeEach(async () => {
    site = await api.site();
    section = await site.page('Section');
    page = await site.page('Page', section);
    await site.read();
  });

  const visit = (path: string, headers?: Json, query = '') =>
    api.get(site.pagePath(path) + query, headers);
  const statusOf = async (...asked: Parameters<typeof visit>) => (await visit(...asked)).status;

  it('deny a branch in every locale from the answer on, and open it for the password', async () => {
    for (const node of [section, page])
      await site.republish(node, { title: `${node.title} DE` }, 'de');
    await site.read();
    expect(await statusOf('/section/page')).toBe(200);
    const realm = await protect(site, section, { name: 'Mit "Zoë"', password: 'sésame 鍵' });
    expect(JSON.stringify(realm)).not.toMatch(/sésame|argon/);

    for (const path of [
      '/section',
      '/section/page',
      '/section/no/such/page',
      '/de/section-de/page-de',
    ]) {
      const { status, headers } = await visit(path, {
        authorization: 'PasswordQuery wrong',
        ...fromElsewhere(),
      });
      expect([status, headers.get('www-authenticate'), headers.get('cache-control')]).toEqual([
        401,
        'PasswordQuery realm="Mit %22Zo%C3%AB%22"',
        PRIVATE,
      ]);
    }
    const inHeader = {
      authorization: `PasswordQuery ${Buffer.from('sésame 鍵').toString('latin1')}`,
    };
    for (const opened of [
      await visit('/section/page', inHeader),
      await visit('/section/page', {}, `&password=${encodeURIComponent('sésame 鍵')}`),
    ]) {
      expect([opened.headers.get('cache-control'), opened.headers.get('xkey')]).toEqual([
        PRIVATE,
        null,
      ]);
      expect(opened.body).toMatchObject({
        maxAge: 0,
        realms: [
          {
            name: 'Mit "Zoë"',
            behaviour: 'deny',
            authenticationScheme: 'PasswordQuery',
            granted: true,
          },
        ],
      });
    }
    expect(await statusOf('/section/page')).toBe(401);

    succeeded(await api.admin('PUT', `/realms/${realm.id}`, { password: 'sesame' }));
    expect([await statusOf('/section', inHeader), await statusOf('/section', SESAME)]).toEqual([
      401, 200,
    ]);
    succeeded(await api.admin('DELETE', `/realms/${realm.id}`));
    expect(await statusOf('/section/page')).toBe(200);
  });

  it('limit guesses at a password, and then refuse the right one too', async () => {
    await protect(site, section);
    const from = fromElsewhere();
    const guess = (password: string) =>
      statusOf('/section', { ...from, authorization: `PasswordQuery ${password}` });
    expect(new Set(await Promise.all(Array.from({ length: 40 }, () => guess('sesame'))))).toEqual(
      new Set([200]),
    );
    const guesses = await Promise.all(
      Array.from({ length: 33 }, (_, n) => guess(`${site.key} ${n}`)),
    );
    expect(guesses.filter((status) => status === 401)).toHaveLength(30);
    expect([await guess('sesame'), await statusOf('/section', SESAME)]).toEqual([429, 200]);
  });

  it('admit a role by locale, or named users, and need every realm on the way', async () => {
    const role = await newRole(api, {}, { system: `site:${site.key}` });
    const [member, named] = [await newUser(api, [role]), await newUser(api, [role])];
    const german = await newUser(api, [{ role: role.id, locales: ['de'] }]);
    const frontEnd = succeeded(
      await api.admin('POST', '/tokens', { name: 'Front end', role: role.id }),
    );
    await protect(site, section, { type: 'bearer_role', role: role.name });
    await protect(site, page, { type: 'bearer_user', users: [named.username, german.id] });
    const statuses = async (who: Json) => [
      await statusOf('/section', bearer(who)),
      await statusOf('/section/page', bearer(who)),
    ];

    expect(await statuses(named)).toEqual([200, 200]);
    for (const who of [member, frontEnd]) expect(await statuses(who)).toEqual([200, 401]);
    for (const who of [german, api, { token: 'unknown' }])
      expect(await statuses(who)).toEqual([401, 401]);
    expect((await visit('/section')).headers.get('www-authenticate')).toBe(
      'Bearer realm="Members"',
    );
    expect(await statusOf('/', bearer({ token: 'unknown' }))).toBe(200);

    const menus = (headers?: Json) => api.get(`/api/common_content?site=${site.key}`, headers);
    const [ofAnyone, ofMember] = [await menus(), await menus(bearer(member))];
    expect([ofAnyone.text.includes('Section'), ofMember.text.includes('Section')]).toEqual([
      false,
      true,
    ]);
    expect(ofAnyone.headers.get('vary')).toContain('Authorization');
    expect(ofMember.headers.get('cache-control')).toBe(PRIVATE);

    succeeded(await api.admin('PUT', `/users/${member.id}`, { roles: [] }));
    expect(await statuses(member)).toEqual([401, 401]);
  });

  it('cover one node with its blocks, and leave it out of the breadcrumbs below', async () => {
    const block = await site.page('Block', section, { type: 'teaser' });
    await protect(site, section, { inherit: false });
    const { body, headers } = await site.visit('/section/page');
    expect(body.breadcrumbs.items.map(({ title }: Json) => title)).toEqual(['Home']);
    expect([body.realms, headers.has('xkey')]).toEqual([[], true]);
    expect([await statusOf('/section'), (await site.read(`/nodes/${block.id}`)).status]).toEqual([
      401, 401,
    ]);
  });

  it('hide blocks of both kinds, or nothing, and still keep the page from caches', async () => {
    const fields = { lead: 'Lead', parts: [{ type: 'quote', text: 'Embedded' }] };
    const article = await site.page('Article', section, { type: 'article', fields });
    const block = await site.page('Block', article, { type: 'teaser' });
    const realm = await protect(site, section, { behaviour: 'hide_blocks' });
    const whole = { hidingBlocks: false, item: fields, blocks: [{ item: { title: 'Block' } }] };

    const hidden = await site.visit('/section/article');
    expect(hidden.body).toMatchObject({
      hidingBlocks: true,
      item: { lead: 'Lead', parts: [] },
      blocks: [],
    });
    expect((await site.read(`/nodes/${block.id}`)).status).toBe(401);
    expect((await visit('/section/article', SESAME)).body).toMatchObject(whole);
    expect(await site.urls()).toContain('/section/article');

    succeeded(await api.admin('PUT', `/realms/${realm.id}`, { ...realm, behaviour: 'none' }));
    const plain = await visit('/section/article');
    expect(plain.body).toMatchObject({ ...whole, realms: [{ behaviour: 'none', granted: false }] });
    expect([hidden, plain].map(({ headers }) => headers.get('cache-control'))).toEqual([
      PRIVATE,
      PRIVATE,
    ]);
  });

  it('keep counts, pages of children, siblings and the ready-made tree right', async () => {
    await site.import(wideCsv(12, 12));
    for (const id of [section.id, 'n0', 'n3', 'n4', 'n11']) await protect(site, { id });
    const children = `/nodes/${site.rootId}/children?limit=3`;
    const pages = await Promise.all([1, 2, 3, 4].map((n) => site.read(`${children}&page=${n}`)));
    expect(
      pages.map(({ body }) => [body.total, ...body._embedded.nodes.map(({ key }: Json) => key)]),
    ).toEqual([[8, 'n1', 'n2', 'n5'], [8, 'n6', 'n7', 'n8'], [8, 'n9', 'n10'], [8]]);
    expect((await site.read('/nodes/n5/siblings')).body.previous.key).toBe('n2');
    expect((await site.read('/nodes/n10/siblings')).body.next).toBeNull();
    expect((await site.read('?depth=0')).body.childrenCount).toBe(8);
    expect((await site.get(`/api/trees/${site.key}?depth=0`, SESAME)).body.childrenCount).toBe(13);

    const assembled = (await site.read('?depth=9')).text;
    await eventually(async () => {
      const { text, headers } = await site.read();
      expect([text, headers.get('coppice-source')]).toEqual([assembled, 'nested']);
    });
  });

  it('name the cause of bad input, and go with their tree', async () => {
    const realm = {
      name: 'R',
      tree: site.key,
      nodeId: page.id,
      type: 'plain_password',
      password: 'p',
    };
    const foreign = await newRole(api, {}, { system: 'site:another' });
    const cases: [Json, string][] = [
      [{ password: undefined }, 'password'],
      [{ type: 'bearer_role', role: 'Administrator' }, 'password'],
      [{ type: 'bearer_role', password: undefined, role: foreign.id }, 'role'],
      [{ type: 'bearer_user', password: undefined, users: ['missing'] }, 'users.0'],
      [{ nodeId: '00000000-0000-7000-8000-000000000000' }, 'nodeId'],
      [{ inherit: 'root' }, 'inherit'],
    ];
    for (const [change, path] of cases)
      expect(refusal(await api.admin('POST', '/realms', { ...realm, ...change }))).toEqual([
        400,
        path,
      ]);

    await protect(site, page);
    succeeded(await site.admin('DELETE', '?force=true'));
    await eventually(async () =>
      expect((await api.admin('GET', `/realms?tree=${site.key}`)).body.total).toBe(0),
    );
  });

  it('preview working copies for those who may view them, and the live page to others', async () => {
    const secret = await site.page('Secret');
    for (const node of [page, secret])
      await site.save(node, { title: `${node.title} draft`, slug: `new-${node.slug}` });
    const unborn = await site.draft('Unborn', { parentId: page.id });
    await site.draft('Block', { parentId: unborn.id, type: 'teaser' });
    await site.draft('Hidden', { parentId: secret.id });
    const { role, user } = await editorOf(site, ['view']);
    await permit(site, secret, [role, 0]);
    await protect(site, section);
    const preview = (path: string, who: Json = user) => site.get(`${path}&_preview=1`, bearer(who));

    for (const path of ['/section/page/unborn', '/section/new-page/unborn']) {
      const { body, headers } = await preview(site.pagePath(path));
      expect(body).toMatchObject({
        item: { title: 'Unborn' },
        blocks: [{ item: { title: 'Block' } }],
      });
      expect([body.redirect, body.breadcrumbs.items.at(-1).title]).toEqual([
        undefined,
        'Page draft',
      ]);
      expect([headers.get('cache-control'), headers.get('x-roadiz-preview')]).toEqual([
        PRIVATE,
        '1',
      ]);
    }
    const flat = await preview(`/api/trees/${site.key}?format=flat`);
    expect(flat.body.map(({ title }: Json) => title)).toEqual([
      'Home',
      'Section',
      'Page draft',
      'Unborn',
      'Secret',
    ]);
    expect((await preview(`/api/trees/${site.key}/nodes/${page.id}/children?`)).body.total).toBe(1);
    expect((await preview(`/api/trees/${site.key}/nodes/${secret.id}?`)).body.childrenCount).toBe(
      0,
    );
    expect((await preview(site.pagePath('/secret/hidden'))).status).toBe(404);
    expect((await preview(site.pagePath('/new-secret'))).status).toBe(404);

    expect((await preview(site.pagePath('/'), await newUser(api))).status).toBe(403);
    expect((await preview(site.pagePath('/'), { token: 'unknown' })).status).toBe(401);
    expect(await statusOf('/', {}, '&_preview=1')).toBe(401);
    expect((await visit('/secret', bearer(api))).body.item.title).toBe('Secret');

    await site.do(page, 'discard');
    await site.delete(unborn);
    const after = await preview(`/api/trees/${site.key}?format=text&root=${page.id}`);
    expect(after.text.trim()).toBe('Page');
  });

  it('show one page by a link, until it expires, is revoked or its maker loses the right', async () => {
    const parent = await site.draft('Unborn parent');
    const draft = await site.draft('Shared', { parentId: parent.id });
    await site.draft('Its block', {
      parentId: draft.id,
      type: 'teaser',
      fields: { text: 'Block text' },
    });
    await site.draft('Its child', { parentId: draft.id });
    await site.save(page, { title: 'Another draft' });
    const { user } = await editorOf(site, ['view', 'edit']);
    const share = async (more = {}) =>
      succeeded(
        await user.admin('POST', '/preview-links', { tree: site.key, nodeId: draft.id, ...more }),
      );
    const brief = await share({ expiresAt: new Date(Date.now() + 1000).toISOString() });
    const [link, revoked] = [await share(), await share()];
    await site.save(draft, { slug: 'renamed' });
    await site.read();
    const follow = ({ url }: Json) => api.get(url.replace(api.url, ''));

    const html = await api.get((await follow(link)).headers.get('location')!);
    expect(html.text).toMatch(/<h1>Shared<\/h1>[^]*Block text/);
    expect(html.headers.get('referrer-policy')).toBe('no-referrer');
    const withLink = (path: string) => api.get(`${path}&_preview=1`, bearer(link));
    const others = [
      html,
      await withLink(site.pagePath('/unborn-parent')),
      await withLink(site.pagePath('/unborn-parent/renamed/its-child')),
      await withLink(site.pagePath('/section/page')),
      await withLink(`/api/trees/${site.key}/nodes?`),
    ];
    expect(others.map(({ status }) => status)).toEqual([200, 404, 404, 200, 200]);
    expect(others.map(({ text }) => text).join()).not.toMatch(
      /Unborn parent|Its child|Another draft/,
    );
    expect((await api.get('/admin/api/me', bearer(link))).status).toBe(401);

    const [head, , signature] = link.token.split('.');
    const forged = [
      head,
      Buffer.from(JSON.stringify({ jti: link.id })).toString('base64url'),
      signature,
    ];
    expect((await api.get(`/api/preview?token=${forged.join('.')}`)).status).toBe(401);
    succeeded(await user.admin('DELETE', `/preview-links/${revoked.id}`));
    expect((await follow(revoked)).status).toBe(401);
    await eventually(async () => expect((await follow(brief)).status).toBe(401));
    const realm = await protect(site, parent);
    await expect(share()).rejects.toThrow('security');
    expect((await follow(link)).status).toBe(404);
    succeeded(await api.admin('DELETE', `/realms/${realm.id}`));
    expect((await follow(link)).status).toBe(302);
    succeeded(await api.admin('PUT', `/users/${user.id}`, { roles: [] }));
    expect((await follow(link)).status).toBe(404);
  });
});

import { type Json, type Site, succeeded, wideCsv } from './support/api.js';
import { eventsOf, withLog } from './support/event-log.js';
import { sharedPlatforms } from './support/platform.js';

describe.each(sharedPlatforms())('editing ($mode)', (platform) => {
  let site: Site;
  beforeEach(async () => {
    site = await platform.api.site();
  });

  it('takes 100 parallel creates of one title under one parent', async () => {
    const parent = await site.page('News');
    const created = await Promise.all(Array.from({ length: 100 }, () => site.page('Same', parent)));

    expect(created.map(({ slug }) => slug).sort()).toEqual(
      ['same', ...Array.from({ length: 99 }, (_, n) => `same-${n + 2}`)].sort(),
    );
    expect((await site.save(parent, { visible: true })).childrenCount).toBe(100);
    expect(await site.urls()).toHaveLength(102);
  });

  it('lets exactly one of two opposite moves pass', async () => {
    for (let round = 0; round < 10; round++) {
      const [a, b] = [await site.page(`A${round}`), await site.page(`B${round}`)];
      const replies = await Promise.all([
        site.try(a, 'move', { parentId: b.id }),
        site.try(b, 'move', { parentId: a.id }),
      ]);
      expect(replies.map(({ status }) => status).sort()).toEqual([200, 409]);
    }
    expect(await site.urls()).toHaveLength(21);
  });

  it('changes nothing on a move into the own subtree or onto a taken slug', async () => {
    const news = await site.page('News');
    const sport = await site.page('Sport', news);
    await site.draft('Sport');
    const before = [await site.urls(), await site.node(news), await site.node(sport)];

    for (const [node, parentId, type] of [
      [news, sport.id, 'move-into-own-subtree'],
      [news, news.id, 'move-into-own-subtree'],
      [sport, site.rootId, 'slug-taken'],
      [{ id: site.rootId }, news.id, 'root-is-fixed'],
    ]) {
      const { status, body } = await site.try(node, 'move', { parentId });
      expect([status, body.type]).toEqual([409, `urn:coppice:problem:${type}`]);
    }

    expect([await site.urls(), await site.node(news), await site.node(sport)]).toEqual(before);
    const events = await withLog(platform, (log) => eventsOf(log, site.key));
    expect(events.map(({ data }) => data.action)).toEqual([
      'create',
      'publish',
      'publish',
      'publish',
      'create',
    ]);
  });

  it('reorders siblings', async () => {
    const [a, b, c] = [await site.page('A'), await site.page('B'), await site.page('C')];
    await site.do(c, 'move', { before: a.id });
    expect(await site.urls()).toEqual(['/', '/c', '/a', '/b']);
    await site.do(b, 'move', { parentId: site.rootId, after: c.id });
    expect(await site.urls()).toEqual(['/', '/c', '/b', '/a']);
    await site.do(c, 'move', { parentId: site.rootId });
    expect(await site.urls()).toEqual(['/', '/b', '/a', '/c']);
    expect((await site.try(a, 'move', { parentId: b.id, before: c.id })).body.errors).toEqual([
      { path: 'before', message: 'Is not a child of the parent' },
    ]);
  });

  it('leaves other drafts alone when a parent or one locale is published', async () => {
    const parent = await site.page('Parent');
    await site.republish(parent, { title: 'Eltern' }, 'de');
    const child = await site.page('Child', parent);
    const unborn = await site.draft('Unborn', { parentId: parent.id });
    await site.save(child, { title: 'Child draft' });
    await site.save(parent, { title: 'Eltern Entwurf' }, 'locale=de');

    await site.republish(parent, { title: 'Parent two' });

    expect((await site.visit('/parent')).body.item.title).toBe('Parent two');
    expect((await site.visit('/parent/child')).body.item.title).toBe('Child');
    expect((await site.visit('/de/eltern')).body.item.title).toBe('Eltern');
    expect((await site.visit('/parent/unborn')).status).toBe(404);
    expect(await site.node(child)).toMatchObject({ status: 'draft', title: 'Child draft' });
    expect(await site.node(parent, 'de')).toMatchObject({
      status: 'draft',
      title: 'Eltern Entwurf',
    });
    expect((await site.node(unborn)).status).toBe('draft');
  });

  it('follows the whole workflow table', async () => {
    const routes = {
      draft: [],
      pending: ['review'],
      published: ['publish'],
      'draft+live': ['publish', 'save'],
      'pending+live': ['publish', 'save', 'review'],
      archived: ['publish', 'archive'],
    };
    const actions = ['save', 'review', 'reject', 'publish', 'unpublish', 'archive', 'unarchive'];
    const take = (node: Json, action: string) =>
      action === 'save'
        ? site.admin('PUT', `/nodes/${node.id}?force=true`, { title: 'Edited' })
        : site.try(node, action);

    const table: Record<string, string> = {};
    for (const [state, route] of Object.entries(routes)) {
      const row = [];
      for (const action of actions) {
        const node = await site.draft('Page');
        for (const step of route) succeeded(await take(node, step));
        const { status, body } = await take(node, action);
        const served = (await site.visit(node.url)).status === 200;
        row.push(status === 409 ? '-' : body.status + (served ? '+live' : ''));
      }
      table[state] = row.join(' ');
    }

    expect(table).toEqual({
      draft: 'draft pending - published+live - - -',
      pending: 'pending - draft published+live - - -',
      published: 'draft+live - - published+live draft archived -',
      'draft+live': 'draft+live pending+live - published+live draft archived -',
      'pending+live': 'pending+live - draft+live published+live draft archived -',
      archived: '- - - - - - draft',
    });
  });

  it('hides a deleted branch, frees its slug, and brings its top back as a draft', async () => {
    const top = await site.page('Top');
    const child = await site.page('Child', top);
    await site.delete(top);
    expect(await site.urls()).toEqual(['/']);
    expect((await site.admin('GET', `/nodes/${child.id}`)).status).toBe(404);
    expect((await site.admin('GET', '/nodes')).body.total).toBe(0);
    expect((await site.page('Top')).slug).toBe('top');

    expect((await site.try(top, 'undelete')).body.type).toMatch(/slug-taken$/);
    expect(await site.do(top, 'undelete', { slug: 'back' })).toMatchObject({ status: 'draft' });
    expect(await site.urls()).toEqual(['/', '/top']);
    await site.do(top, 'publish');
    expect(await site.urls()).toEqual(['/', '/back', '/back/child', '/top']);
  });

  it('refuses a save with a stale or missing _hash', async () => {
    const { id, _hash } = await site.draft('First');
    const put = (body: Json, query = '', headers = {}) =>
      site.admin('PUT', `/nodes/${id}${query}`, body, headers);

    expect((await put({ title: 'No hash' })).status).toBe(428);
    const race = await Promise.all([put({ title: 'Mine', _hash }), put({ title: 'Yours', _hash })]);
    const [won, lost] = race.sort((a, b) => a.status - b.status);
    expect([won.status, lost.status, lost.body.code]).toEqual([200, 409, 1103]);
    expect((await site.node({ id })).title).toBe(won.body.title);
    expect((await site.try({ id }, 'publish', { _hash })).status).toBe(409);
    expect((await put({ title: 'Made up', _hash: 'nonsense' })).status).toBe(409);

    const fresh = won.body._hash;
    expect((await put({ title: 'Deutsch', _hash: fresh }, '?locale=de')).status).toBe(200);
    expect((await put({ title: 'By header' }, '', { 'if-match': `"${fresh}"` })).status).toBe(200);
    expect((await put({ title: 'Forced', _hash }, '?force=true')).body.title).toBe('Forced');
  });

  it('changes only the members that a save names, and takes an answer back', async () => {
    const node = await site.page('Title', undefined, {
      fields: { content: '<p>Text</p>' },
      tags: ['x'],
    });
    expect(await site.save(node, { visible: false })).toMatchObject({
      status: 'published',
      visible: false,
    });
    const renamed = await site.save(node, { title: 'Other' });
    expect(renamed).toMatchObject({
      slug: 'title',
      tags: ['x'],
      fields: { content: '<p>Text</p>' },
    });

    const sentBack = await site.admin('PUT', `/nodes/${node.id}`, {
      ...renamed,
      slug: null,
      fields: { content: null },
    });
    expect([sentBack.body.slug, sentBack.body.fields]).toEqual(['other', {}]);
  });

  it('names each bad member, and stores rich text without script', async () => {
    const errorsOf = async (body: unknown, query = '') => {
      const reply = await site.admin('POST', `/nodes${query}`, body);
      expect([reply.status, reply.headers.get('content-type')]).toEqual([
        400,
        'application/problem+json; charset=utf-8',
      ]);
      return reply.body.errors.map(({ path }: Json) => path);
    };
    expect(await errorsOf({ title: ' ', slug: 'a/b', titel: 'x' })).toEqual([
      'title',
      'slug',
      'titel',
    ]);
    expect(await errorsOf({ title: 'x', fields: { content: 1, other: 1 } })).toEqual([
      'fields.content',
      'fields.other',
    ]);
    expect(await errorsOf({ title: 'x', type: 'nope' })).toEqual(['type']);
    expect(await errorsOf({ title: 'x', parentId: { $ne: null } })).toEqual(['parentId']);
    expect(await errorsOf({ title: 'x', parentId: (await platform.api.site()).rootId })).toEqual([
      'parentId',
    ]);
    expect(await errorsOf({ title: 'x', attributes: { a: { $where: 1 } } })).toEqual([
      'attributes',
    ]);
    expect(await errorsOf({ title: '\ud800' })).toEqual(['title']);
    expect(await errorsOf({ title: 'x' }, '?locale=fr')).toEqual(['locale']);
    expect(await errorsOf('{"title":')).toEqual(['body']);
    expect(await errorsOf({ title: 'x', fields: { content: '<b>'.repeat(200_000) } })).toEqual([
      'fields.content',
    ]);
    for (const change of [{ kind: 'collection' }, { nme: 'x' }])
      expect((await site.admin('PUT', '', change)).status).toBe(400);
    expect((await site.admin('GET', '/nodes')).body.total).toBe(0);

    const content = '<p onclick="x()">Hi<script>x()</script> <a href="javascript:x()">you</a></p>';
    expect((await site.page('x', undefined, { fields: { content } })).fields.content).toBe(
      '<p>Hi <a>you</a></p>',
    );
  });

  it('carries a node of nearly the largest size, and refuses a larger one', async () => {
    const content = 'x'.repeat(880_000);
    const node = await site.page('Large', undefined, { fields: { content } });
    expect((await site.visit('/large')).body.item.content).toBe(content);

    const more = { title: 'Groß', fields: { content: 'x'.repeat(30_000) } };
    const refused = await site.admin('PUT', `/nodes/${node.id}?locale=de&force=true`, more);
    expect([refused.status, refused.body.detail]).toEqual([
      413,
      expect.stringContaining('COPPICE_MAX_NODE_BYTES'),
    ]);
    for (let n = 0; n < 5; n++) {
      const huge = await site.admin('POST', '/nodes', {
        title: 'x',
        fields: { content: content.repeat(6) },
      });
      expect(huge.status).toBe(413);
    }
  });

  it('keeps keys unique, and finds a node by its key', async () => {
    const node = await site.draft('Menu', { key: 'main-menu' });
    expect(
      (await site.admin('POST', '/nodes', { title: 'x', key: 'main-menu' })).body.type,
    ).toMatch(/key-taken$/);
    expect((await site.node({ id: 'main-menu' })).id).toBe(node.id);
    await site.save(node, { key: null });
    expect((await site.draft('Other', { key: 'main-menu' })).key).toBe('main-menu');
  });

  it('lists nodes with paging, search and sorting', async () => {
    const parent = await site.draft('Fruit');
    for (const title of ['Pear', 'Apple (red)', 'Plum'])
      await site.draft(title, { parentId: parent.id });
    const titles = async (query: string) =>
      succeeded(await site.admin('GET', `/nodes?${query}`))._embedded.nodes.map(
        ({ title }: Json) => title,
      );

    expect(
      (await site.admin('GET', `/nodes?parentId=${parent.id}&limit=2&page=2`)).body,
    ).toMatchObject({
      _embedded: { nodes: [{ title: 'Plum', url: '/fruit/plum' }] },
      page: 2,
      limit: 2,
      pages: 2,
      total: 3,
    });
    expect(await titles('sortBy=title&sortOrder=desc')).toEqual([
      'Plum',
      'Pear',
      'Fruit',
      'Apple (red)',
    ]);
    expect(await titles('search=p*r')).toEqual(['Pear', 'Apple (red)']);
    expect(await titles('search=(RED')).toEqual(['Apple (red)']);
    expect(await titles('search=.%00')).toEqual([]);
  });

  it('finds any page among thousands of siblings, also after moves and deletions', async () => {
    await site.import(wideCsv(2600, 2600), '');
    let order = Array.from({ length: 2600 }, (_, n) => `n${n}`);
    const gone = order.slice(500, 1000);
    succeeded(await site.admin('POST', '/bulk', { action: 'delete', ids: gone }));
    await site.do({ id: 'n2599' }, 'move', { before: 'n0' });
    await site.do({ id: 'n1' }, 'move', { after: 'n1500' });
    await site.do({ id: 'n1000' }, 'move', { parentId: 'n2' });
    await site.do({ id: 'n700' }, 'undelete');
    await site.save({ id: site.rootId }, { title: 'Saved' });
    order = order.filter(
      (key) => key === 'n700' || ![...gone, 'n2599', 'n1', 'n1000'].includes(key),
    );
    order = ['n2599', ...order.toSpliced(order.indexOf('n1501'), 0, 'n1')];

    for (const [sortOrder, expected] of [
      ['asc', order],
      ['desc', order.toReversed()],
    ]) {
      const keys = [];
      for (let page = 1; page <= 13; page++) {
        const query = `parentId=${site.rootId}&limit=167&page=${page}&sortOrder=${sortOrder}`;
        keys.push(
          ...succeeded(await site.admin('GET', `/nodes?${query}`))._embedded.nodes.map(
            ({ key }: Json) => key,
          ),
        );
      }
      expect(keys).toEqual(expected);
    }
  });

  it('gives a new locale a home page, and keeps its prefix free', async () => {
    await site.page('fr');
    expect((await site.admin('PUT', '', { locales: ['en', 'de', 'fr'] })).status).toBe(409);
    succeeded(await site.admin('PUT', '', { locales: ['en', 'de', 'it'] }));
    expect((await site.visit('/it')).body.item.translation.locale).toBe('it');
    expect((await site.page('It')).url).toBe('/it-2');
    expect((await site.visit('/en/it-2')).body.redirect).toEqual({
      status: 301,
      location: '/it-2',
    });
    expect((await site.admin('POST', '/nodes', { title: 'x', slug: 'de' })).status).toBe(409);
  });

  it('deletes a tree only when told twice, and lets its key start afresh', async () => {
    await site.page('Old');
    expect((await platform.api.admin('POST', '/trees', { key: site.key })).status).toBe(409);
    expect((await site.admin('DELETE', '')).body.type).toMatch(/tree-not-empty$/);
    succeeded(await site.admin('DELETE', '?force=true'));
    expect((await site.read()).status).toBe(404);

    const again = await platform.api.site({ key: site.key });
    await again.page('New');
    expect(await again.urls()).toEqual(['/', '/new']);
    expect((await platform.run('rebuild', '--tree', site.key)).code).toBe(0);
    expect(await again.urls()).toEqual(['/', '/new']);
  });
});

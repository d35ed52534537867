import { type Json, type Site, refusal, succeeded } from './support/api.js';
import { sharedPlatforms } from './support/platform.js';

describe.each(sharedPlatforms('embedded'))('content types ($mode)', (platform) => {
  const { api } = platform;
  let site: Site;
  beforeEach(async () => {
    site = await api.site();
  });
  const article = (title: string, fields: Json = {}, parent?: Json) =>
    site.page(title, parent, { type: 'article', fields: { lead: 'Lead', ...fields } });
  const create = (body: Json) => site.admin('POST', '/nodes', { title: 'x', ...body });

  it('names each bad field by its path, and asks for no hidden one', async () => {
    const fields = {
      price: 'free',
      external: true,
      parts: [{ type: 'quote', text: 'ok' }, { type: 'quote' }],
    };
    expect(refusal(await create({ type: 'article', fields })).sort()).toEqual([
      400,
      'fields.lead',
      'fields.parts.1.text',
      'fields.price',
      'fields.source',
    ]);
    expect((await create({ type: 'article', fields: { lead: 'x', external: false } })).status).toBe(
      201,
    );
    const { types } = succeeded(await api.admin('GET', '/types'))._embedded;
    expect(types.map(({ key }: Json) => key)).toEqual(
      expect.arrayContaining(['page', 'article', 'event', 'link']),
    );
  });

  it('serves fields under their type, and no password', async () => {
    await article('A', { secret: 'hunter2', body: '<p>Hi<script>x()</script></p>' });
    const { body, text } = await site.visit('/a');
    expect(body.item).toMatchObject({ '@type': 'Article', lead: 'Lead', body: '<p>Hi</p>' });
    expect(text).not.toContain('hunter2');
  });

  it('shares a field that is not multilingual, and makes it live with a publish', async () => {
    const node = await article('A', { price: 1 });
    expect(
      (await site.republish(node, { title: 'Ein', fields: { lead: 'Vorspann' } }, 'de')).fields
        .price,
    ).toBe(1);
    await site.save(node, { fields: { lead: 'Entwurf' } }, 'locale=de');
    await site.save(node, { fields: { price: 2 } });
    expect((await site.node(node, 'de')).fields).toMatchObject({ price: 2, lead: 'Entwurf' });
    expect((await site.visit('/de/ein')).body.item.price).toBe(1);

    await site.do(node, 'publish');
    expect((await site.visit('/de/ein')).body.item).toMatchObject({ price: 2, lead: 'Vorspann' });
  });

  it('lets no work in one locale change a shared field that it does not name', async () => {
    const node = await article('A', { price: 1 });
    await site.republish(node, { fields: { badge: null } });
    await site.republish(node, { title: 'Ein', fields: { lead: 'Vorspann' } }, 'de');
    expect((await site.visit('/a')).body.item).not.toHaveProperty('badge');

    await site.save(node, { title: 'Typo' });
    await site.save(node, { fields: { price: 3 } }, 'locale=de');
    expect(await site.do(node, 'discard')).toMatchObject({
      title: 'A',
      status: 'draft',
      fields: { price: 3 },
    });
    expect((await site.do(node, 'versions/1/restore', undefined, 'de')).fields.price).toBe(3);

    await site.do(node, 'publish', undefined, 'de');
    const { status, version } = await site.node(node);
    expect([
      status,
      (await site.admin('GET', `/nodes/${node.id}/versions/${version}`)).body.live,
    ]).toEqual(['published', true]);
    await site.save(node, { fields: { price: 4 } }, 'locale=de');
    expect((await site.node(node)).status).toBe('draft');
  });

  it("takes the slug from Sulu's URL field, and refuses a link that it could not resolve", async () => {
    const node = await article('A', { url: '/anywhere/My-Url' });
    expect([node.url, node.fields.url]).toEqual(['/my-url', undefined]);
    const fields = { lead: 'x', notes: `[a][r]\n\n[r]: node:${node.id}` };
    expect(refusal(await create({ type: 'article', fields }))).toEqual([400, 'fields.notes']);
  });

  it('keeps the values of an earlier type, and changes the live type with a publish', async () => {
    const node = await site.page('A', undefined, { fields: { content: '<p>Old</p>' } });
    expect(
      refusal(await site.admin('PUT', `/nodes/${node.id}?force=true`, { type: 'article' })),
    ).toEqual([400, 'fields.lead']);
    await site.save(node, { type: 'article', fields: { lead: 'New' } });
    expect((await site.visit('/a')).body.item).toMatchObject({
      type: 'page',
      content: '<p>Old</p>',
    });

    await site.do(node, 'publish');
    const { item } = (await site.visit('/a')).body;
    expect([item.type, item.lead, item.content]).toEqual(['article', 'New', undefined]);
    expect((await site.save(node, { type: 'page' })).fields).toMatchObject({
      content: '<p>Old</p>',
      lead: 'New',
    });
  });

  it('keeps to the allowed child types', async () => {
    const blog = await site.page('Blog', undefined, { type: 'blog' });
    const page = await site.page('Page');
    await site.page('Child', page);
    expect((await site.draft('Post', { parentId: blog.id, fields: { lead: 'x' } })).type).toBe(
      'article',
    );
    expect(refusal(await create({ parentId: blog.id, type: 'page' }))).toEqual([400, 'type']);
    const retyped = await site.save(await site.page('Other', undefined, { type: 'blog' }), {
      type: 'page',
    });
    await site.page('Misfit', retyped);
    expect(refusal(await site.try(retyped, 'discard'))).toEqual([400, 'type']);
    expect(refusal(await site.try(page, 'move', { parentId: blog.id }))).toEqual([400, 'type']);
    expect(
      refusal(await site.admin('PUT', `/nodes/${page.id}?force=true`, { type: 'blog' })),
    ).toEqual([400, 'type']);
  });

  it('builds a page from block nodes, which have no URL and are in no tree', async () => {
    const page = await site.page('Page');
    const block = (text: string, parent: Json, more: Json = {}) =>
      site.draft(
        undefined as never,
        { type: 'teaser', parentId: parent.id, fields: { text }, ...more },
        'action=publish',
      );
    const outer = await block('Outer', page);
    await block('Inner', outer);
    await block('Hidden', page, { visible: false });
    await site.draft('Draft', { type: 'teaser', parentId: page.id });

    expect([outer.url, outer.title]).toEqual([null, 'Teaser']);
    expect((await site.visit('/page')).body.blocks).toMatchObject([
      {
        item: { '@type': 'Teaser', text: 'Outer' },
        children: [{ item: { text: 'Inner' }, children: [] }],
      },
    ]);
    expect([await site.urls(), (await site.visit('/page/teaser')).status]).toEqual([
      ['/', '/page'],
      404,
    ]);
    expect((await site.page('Teaser', page)).slug).toBe('teaser');
    expect(refusal(await create({ parentId: outer.id, type: 'page' }))).toEqual([400, 'type']);
  });

  it('leads a link to where its target is now, and nowhere once that is not live', async () => {
    const menu = await site.page('Menu', undefined, { key: 'main-menu', visible: false });
    const target = await site.page('Target');
    await site.page('In', menu, { type: 'link', fields: { target: target.id } });
    await site.page('Out', menu, { type: 'link', fields: { url: 'https://example.org/ä' } });
    await site.republish(target, { slug: 'moved' });
    const inMenu = async () =>
      (
        await site.get(`/api/common_content?site=${site.key}`)
      ).body.menus.mainMenuWalker.children.map(({ item }: Json) => item.url);

    expect(await inMenu()).toEqual(['/moved', 'https://example.org/%C3%A4']);
    expect((await site.visit('/menu/in')).body.redirect).toEqual({
      status: 302,
      location: '/moved',
    });
    expect((await site.get(`/menu/out?site=${site.key}`)).headers.get('location')).toBe(
      'https://example.org/%C3%A4',
    );
    await site.do(target, 'unpublish');
    expect([(await inMenu())[0], (await site.visit('/menu/in')).status]).toEqual([null, 404]);
    expect(refusal(await create({ type: 'link', fields: {} }))).toEqual([400, 'fields.url']);
    expect(refusal(await create({ type: 'link', fields: { url: 'javascript:x()' } }))).toEqual([
      400,
      'fields.url',
    ]);
  });

  it("shows an original's live content at an alias, and refuses loops", async () => {
    const original = await article('Original');
    await site.page('Block', original, { type: 'teaser' });
    const first = await site.page('First', undefined, {
      type: 'alias',
      fields: { target: original.id },
    });
    const second = await site.page('Second', undefined, {
      type: 'alias',
      fields: { target: first.id },
    });
    await site.save(original, { fields: { lead: 'Draft' } });

    expect((await site.visit('/second')).body).toMatchObject({
      item: { '@type': 'Article', url: '/second', lead: 'Lead', aliasOf: { id: original.id } },
      blocks: [{ item: { title: 'Block' } }],
    });
    await site.save(second, { fields: { target: original.id } });
    for (const target of [first.id, second.id]) {
      const reply = await site.admin('PUT', `/nodes/${first.id}?force=true`, {
        fields: { target },
      });
      expect(reply.body.type).toMatch(/link-loop$/);
    }
    await site.do(original, 'unpublish');
    expect([
      (await site.visit('/second')).status,
      (await site.read('/nodes')).text.includes('Lead'),
    ]).toEqual([404, false]);
  });

  it('keeps links in text through moves, and tells where a node is used', async () => {
    const [target, folder] = [await site.page('Target'), await site.page('Folder')];
    const other = await api.site();
    const abroad = await other.page('Abroad');
    await other.read();
    const body = `<p><a href="node:${target.id}#top">Near</a> <a href="node:${abroad.id}">Far</a></p>`;
    const user = await article('User', { body, related: [target.id] });
    await site.do(target, 'move', { parentId: folder.id });
    await site.read();
    const served = async () => (await api.get(site.pagePath('/user'))).body.item.body;

    expect(await served()).toBe(
      `<p><a href="/folder/target#top">Near</a> <a href="/abroad?site=${other.key}">Far</a></p>`,
    );
    await other.do(abroad, 'unpublish');
    await other.read();
    expect(await served()).toBe('<p><a href="/folder/target#top">Near</a> Far</p>');

    await site.save(user, { fields: { body: null, related: [] } });
    const usages = async () =>
      succeeded(await site.admin('GET', `/nodes/${target.id}/usages`))._embedded.usages;
    expect(await usages()).toEqual([
      {
        ...{
          tree: site.key,
          id: user.id,
          title: 'User',
          locale: 'en',
          inWorkingCopy: false,
          inLiveVersion: true,
        },
        paths: [expect.stringMatching(/^fields\.body/), expect.stringMatching(/^fields\.related/)],
      },
    ]);
    await site.delete(user);
    expect(await usages()).toEqual([]);
  });

  it('refuses a new reference to nothing or into the wrong tree', async () => {
    const event = await (await api.existing('events')).draft('Fair');
    const page = await site.page('Page');
    const withFields = (fields: Json) =>
      create({ type: 'article', fields: { lead: 'x', ...fields } });
    expect((await withFields({ event: event.id, related: [page.id] })).status).toBe(201);
    expect(refusal(await withFields({ event: page.id }))).toEqual([400, 'fields.event']);
    const user = await article('User', { related: [page.id] });
    expect(
      (await site.admin('PUT', `/nodes/${user.id}?force=true`, { fields: { event: page.id } }))
        .status,
    ).toBe(400);
    await site.delete(page);
    expect((await withFields({ related: [page.id] })).status).toBe(400);
    expect((await site.save(user, { title: 'Still saves' })).fields.related).toEqual([page.id]);
    expect((await withFields({ related: [event.id] })).body.detail).toContain('is not in a site');
    expect(
      (await withFields({ related: ['00000000-0000-7000-8000-000000000000'] })).body.detail,
    ).toContain('There is no node');
  });
});

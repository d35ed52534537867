import fc from 'fast-check';
import { ALL, editorOf, newRole, newUser, permit, protect } from './support/accounts.js';
import { type Json, type Site, eventually, succeeded, wideCsv } from './support/api.js';
import { sharedPlatforms } from './support/platform.js';

const EDITOR = ['view', 'add', 'edit', 'delete'];

describe.each(sharedPlatforms('cluster'))('permissions on nodes ($mode)', (platform) => {
  const { api } = platform;
  let site: Site;
  beforeEach(async () => {
    site = await api.site();
  });

  const statusOf = async (as: Site, { id }: Json, below = '') =>
    (await as.admin('GET', `/nodes/${id}${below}`)).status;
  const titlesIn = (reply: Json) =>
    Object.values<Json>(succeeded(reply)._embedded)[0].map(({ title }: Json) => title);

  it('are inherited, so a page that is created in or moved into a section is covered at once', async () => {
    const [section, outside] = [await site.page('Section'), await site.page('Outside')];
    const { role, site: mine } = await editorOf(site);
    await permit(site, section, [role, 0]);
    const born = await site.page('Born there', section);
    expect([await statusOf(mine, born), await statusOf(mine, outside)]).toEqual([403, 200]);

    await site.do(outside, 'move', { parentId: born.id });
    expect([await statusOf(mine, outside), await statusOf(mine, outside, '/versions')]).toEqual([
      403, 403,
    ]);
    await permit(site, born, [role, ['view']]);
    expect(await statusOf(mine, outside)).toBe(200);
    expect(
      (await mine.admin('PUT', `/nodes/${outside.id}?force=true`, { title: 'No' })).status,
    ).toBe(403);
    const { permissions, inherited } = await permit(site, outside);
    expect([permissions, inherited.map(({ nodeId }: Json) => nodeId)]).toEqual([
      {},
      [born.id, section.id],
    ]);
  });

  it('replace the context for all roles of a user, and say why', async () => {
    const section = await site.page('Section');
    const page = await site.page('Page', section);
    const [writer, intern] = [await newRole(api, { 'tree:*': EDITOR }), await newRole(api)];
    const german = await newRole(api, { 'tree:*': ALL });
    const user = await newUser(api, [writer, intern, { role: german.id, locales: ['de'] }]);
    await permit(site, section, [intern, ['view', 'live']]);
    const explain = async (node: Json, by = api, query = `user=${user.username}`) =>
      by.admin('GET', `/permissions/${site.key}/${node.id}/explanation?${query}`);

    const { body } = await explain(page);
    expect(body).toMatchObject({ mask: 66, decidedBy: 'node', nodeId: section.id });
    expect(body.roles.map(({ mask }: Json) => mask)).toEqual([null, 66, null]);
    expect(body.roles[2].note).toBe('Is held in de only.');
    expect(body.permissions.edit).toEqual({
      granted: false,
      reason: `Not granted to "${intern.name}" by the entries on its ancestor ${section.id}.`,
    });
    expect((await user.in(site).try(page, 'unpublish')).status).toBe(200);
    expect((await explain({ id: site.rootId }, user, 'permission=add')).body).toMatchObject({
      decidedBy: 'context',
      permissions: { add: { granted: true, reason: expect.stringContaining(writer.name) } },
    });
    expect((await explain(page, user, 'user=admin')).status).toBe(403);
  });

  it('take a permission of its own for each action', async () => {
    const needed = {
      review: 'edit',
      reject: 'live',
      publish: 'live',
      unpublish: 'live',
      archive: 'archive',
      unarchive: 'archive',
    };
    const { role, site: mine } = await editorOf(site, 0);
    const page = await site.draft('Page');
    for (const [action, permission] of Object.entries(needed)) {
      if (action === 'archive') await site.do(page, 'publish');
      await permit(site, page, [
        role,
        ['view', 'add', 'edit', 'delete', 'archive', 'live'].filter((each) => each !== permission),
      ]);
      const bulk = await mine.admin('POST', '/bulk', { action, ids: [page.id] });
      expect([action, (await mine.try(page, action)).status, bulk.status]).toEqual([
        action,
        403,
        403,
      ]);
      await permit(site, page, [role, ['view', permission]]);
      await mine.do(page, action);
    }
  });

  it('let nothing reach visitors from one who may not publish', async () => {
    const { site: mine } = await editorOf(site, EDITOR);
    const page = await site.page('Page');
    const save = async (body: Json, query = '') =>
      (await mine.admin('PUT', `/nodes/${page.id}?force=true&${query}`, body)).status;
    expect(await save({ title: 'Live' }, 'action=publish')).toBe(403);
    for (const body of [
      { attributes: { a: 1 } },
      { tags: ['a'] },
      { visible: false },
      { key: 'main-menu' },
    ])
      expect([body, await save(body)]).toEqual([body, 403]);
    expect((await mine.admin('POST', '/nodes?action=publish', { title: 'New' })).status).toBe(403);
    expect((await mine.admin('POST', '/imports?publish=true', 'id,parent\na,')).status).toBe(403);

    succeeded(
      await site.admin('PUT', `/nodes/${page.id}/schedule`, { publishAt: '2999-01-01T00:00:00Z' }),
    );
    expect(await mine.save(page, { title: 'Slipped in' }, 'action=review')).toMatchObject({
      status: 'pending',
      publishAt: null,
      scheduleError: expect.stringContaining('may not publish'),
    });
    const unborn = await site.draft('Unborn');
    succeeded(
      await site.admin('PUT', `/nodes/${unborn.id}/schedule`, {
        publishAt: '2999-01-01T00:00:00Z',
      }),
    );
    expect((await mine.save(unborn, { tags: ['slipped in'] })).publishAt).toBeNull();

    const covered = await site.page('Covered', unborn);
    expect((await mine.try(covered, 'move', { parentId: site.rootId })).status).toBe(403);
    await mine.do(await site.page('Live', page), 'move', { parentId: site.rootId });
  });

  it('keep a translator out of other locales, by shared values and branches too', async () => {
    const role = await newRole(api, { [`tree:${site.key}`]: ALL });
    const mine = (await newUser(api, [{ role: role.id, locales: ['de'] }])).in(site);
    const article = await site.page('Article', undefined, {
      type: 'article',
      fields: { lead: 'A', price: 1 },
    });
    await mine.republish(article, { title: 'Artikel', fields: { lead: 'B' } }, 'de');
    const german = await mine.draft('Nur deutsch', {}, 'locale=de');
    const inGerman = (method: string, path: string, body?: Json) =>
      mine.admin(method, `/nodes/${path}?locale=de&force=true`, body);

    expect((await inGerman('PUT', article.id, { fields: { price: 2 } })).status).toBe(403);
    expect((await inGerman('POST', `${article.id}/copy-locale`, { from: 'en' })).status).toBe(403);
    expect((await inGerman('POST', `${article.id}/copy`, {})).status).toBe(403);
    expect((await inGerman('DELETE', article.id)).status).toBe(403);
    const english = await site.draft('English', {
      parentId: (await mine.draft('Kind', { parentId: german.id }, 'locale=de')).id,
    });
    expect((await inGerman('DELETE', german.id)).status).toBe(403);
    await site.delete(english);
    await mine.delete(german);
  });

  it('let no branch action override a descendant', async () => {
    const [top, elsewhere] = [
      await site.page('Top', undefined, { key: 'top' }),
      await site.page('Elsewhere', undefined, { key: 'else' }),
    ];
    const secret = await site.page('Secret', await site.page('Middle', top), { key: 'secret' });
    const { role, site: mine } = await editorOf(site, ALL, { trash: ALL, trees: ALL });
    await permit(site, secret, [role, 0]);

    for (const action of ['move', 'copy', 'delete', 'unpublish', 'archive']) {
      const bulk = await mine.admin('POST', '/bulk', {
        action,
        ids: [top.id],
        parentId: elsewhere.id,
      });
      expect([action, bulk.status, bulk.text.includes('Secret')]).toEqual([action, 403, false]);
    }
    expect((await mine.admin('DELETE', '?force=true')).status).toBe(403);
    for (const rows of ['else,,Elsewhere\ntop,else,Top', 'secret,,Secret'])
      expect((await mine.import(`id,parent,title\n${rows}`)).error.status).toBe(403);
    expect((await mine.try(top, 'copy', { children: false })).status).toBe(201);
    await mine.do(top, 'move', { after: elsewhere.id });

    const item = await site.delete(top);
    expect((await mine.restore(item)).status).toBe(403);
    expect((await mine.api.admin('DELETE', item)).status).toBe(403);
  });

  it.each(['entries', 'a realm'])(
    'take `security` to bring a page out from under %s',
    async (what) => {
      const [section, open] = [await site.page('Section'), await site.page('Open')];
      const [page, trashed] = [
        await site.page('Page', section),
        await site.page('Trashed', section),
      ];
      const { role, site: mine } = await editorOf(site, EDITOR, { trash: ALL });
      if (what === 'entries')
        await permit(site, section, [await newRole(api, { 'tree:*': ['view'] }), 0]);
      else await protect(site, section);
      const item = await mine.delete(trashed);
      const out = { parentId: site.rootId };
      const attempts = async () => [
        (await mine.try(section, 'copy', { children: false })).status,
        (await mine.try(page, 'copy', { parentId: open.id })).status,
        (await mine.try(page, 'move', out)).status,
        (await mine.restore(item, out)).status,
      ];

      expect(await attempts()).toEqual([403, 403, 403, 403]);
      // These leave it as closed as it was, or close more.
      await mine.do(page, 'copy', {});
      await mine.do(section, 'move', { parentId: open.id });
      await mine.do(await site.page('Incoming'), 'move', { parentId: section.id });

      const permissions = { [`tree:${site.key}`]: [...EDITOR, 'security'], trash: ALL };
      succeeded(await api.admin('PUT', `/roles/${role.id}`, { permissions }));
      expect(await attempts()).toEqual([201, 201, 200, 200]);
    },
  );

  it('filter lists, totals and counts like a plain model, page by page', async () => {
    await site.import(wideCsv(150, 5));
    const all = succeeded(await site.admin('GET', '/nodes?limit=1000'))._embedded.nodes;
    const root = { id: site.rootId, parentId: null };
    const { role, site: mine } = await editorOf(site, ['view']);
    const entries = new Map<string, number>();
    const isViewable = (node: Json): boolean =>
      entries.has(node.id)
        ? entries.get(node.id) === 64
        : node.parentId === null ||
          isViewable(all.find(({ id }: Json) => id === node.parentId) ?? root);
    const childrenOf = ({ id }: Json) =>
      all.filter((node: Json) => node.parentId === id && isViewable(node));

    async function expectPages(query: string, expected: Json[], path = '/nodes') {
      const rows = [];
      for (let page = 1; page <= Math.ceil(expected.length / 40) + 1; page++) {
        const { total, _embedded } = succeeded(
          await mine.admin('GET', `${path}?limit=40&page=${page}&${query}`),
        );
        expect([query, total]).toEqual([query, expected.length]);
        rows.push(...Object.values<Json>(_embedded)[0]);
      }
      expect(rows.map(({ id }) => id).sort()).toEqual(expected.map(({ id }) => id).sort());
      if (path === '/nodes')
        for (const row of rows) expect(row.childrenCount).toBe(childrenOf(row).length);
    }

    const steps = fc.array(fc.tuple(fc.nat(45), fc.constantFrom(0, 64)), {
      minLength: 6,
      maxLength: 6,
    });
    for (const [round, step] of fc.sample(steps, { seed: 5, numRuns: 4 }).entries()) {
      const changes = step.map(([n, mask]) => [all[n].id, mask] as const);
      for (const [id, mask] of round === 2 ? [[site.rootId, 0] as const, ...changes] : changes) {
        await permit(site, { id }, [role, mask]);
        entries.set(id, mask);
      }
      const viewable = all.filter(isViewable);
      await expectPages('', viewable);
      await expectPages(
        'sortBy=title&search=1',
        viewable.filter(({ title }: Json) => title.includes('1')),
      );
      await expectPages(
        `ids=${all.slice(0, 30).map(({ id }: Json) => id)}`,
        all.slice(0, 30).filter(isViewable),
      );
      await expectPages('locale=de', viewable, '/translations');
      for (const parent of [root, ...all.slice(0, 9)])
        await expectPages(`parentId=${parent.id}`, childrenOf(parent));
    }
  });

  it('page through thousands of siblings around those that are hidden', async () => {
    await site.import(wideCsv(1300, 1300), '');
    const { role, site: mine } = await editorOf(site, ['view']);
    const hidden = [0, 499, 500, 501, 1299];
    for (const n of hidden) await permit(site, { id: `n${n}` }, [role, 0]);
    const shown = [...Array(1300).keys()]
      .filter((n) => !hidden.includes(n))
      .map((n) => `Node ${n}`);
    const list = async (query: string) =>
      titlesIn(await mine.admin('GET', `/nodes?parentId=${site.rootId}&${query}`));

    for (const page of [1, 50, 51, 101, 130])
      expect(await list(`page=${page}`)).toEqual(shown.slice((page - 1) * 10, page * 10));
    expect(await list('sortOrder=desc&limit=2')).toEqual(['Node 1298', 'Node 1297']);
    expect(await list('after=n497&limit=2')).toEqual(['Node 498', 'Node 502']);
  });

  it('filter usages and jobs', async () => {
    const [target, secret] = [await site.page('Target'), await site.page('Secret')];
    for (const [title, parent] of [
      ['Open', undefined],
      ['Hidden', secret],
    ])
      await site.page(title, parent, {
        type: 'article',
        fields: { lead: 'A', related: [target.id] },
      });
    const { role, site: mine } = await editorOf(site);
    await permit(site, secret, [role, 0]);
    const usages = await mine.admin('GET', `/nodes/${target.id}/usages`);
    expect([titlesIn(usages), usages.body.total]).toEqual([['Open'], 1]);

    const job = await mine.import('id,parent\na,');
    const other = await editorOf(site);
    expect(job.state).toBe('completed');
    expect((await other.user.admin('GET', `/jobs/${job.id}`)).status).toBe(404);
    expect((await api.admin('GET', `/jobs/${job.id}`)).status).toBe(200);
  });

  it('filter the trash by where an item hangs now, and guard one whose section is removed', async () => {
    const [secret, folder] = [await site.page('Secret'), await site.page('Folder')];
    const { role, user, site: mine } = await editorOf(site, ALL, { trash: ALL });
    await permit(site, secret, [role, 0]);
    const hidden = await site.delete(await site.page('Hidden', secret));
    await site.delete(await site.page('Follows', folder));
    succeeded(await api.admin('GET', await site.delete(await site.page('Open'))));
    const listed = async (by = api) => titlesIn(await by.admin('GET', `/trash?tree=${site.key}`));
    expect(await listed(user)).toEqual(['Open', 'Follows']);

    await site.do(folder, 'move', { parentId: secret.id });
    await site.read();
    expect((await user.admin('GET', `/trash?tree=${site.key}`)).body.total).toBe(1);
    expect((await user.admin('DELETE', `/trash?tree=${site.key}`)).body).toEqual({ total: 1 });
    await eventually(async () => expect(await listed()).toEqual(['Follows', 'Hidden']));

    const { resourceId } = succeeded(await api.admin('GET', hidden));
    succeeded(await api.admin('DELETE', await site.delete(secret)));
    await eventually(async () =>
      expect((await api.admin('GET', `/permissions/${site.key}`)).body.total).toBe(0),
    );
    expect(await listed(user)).toEqual([]);
    expect((await mine.try({ id: resourceId }, 'undelete', { parentId: site.rootId })).status).toBe(
      403,
    );
    expect((await site.restore(hidden, { parentId: site.rootId })).status).toBe(200);
  });
});

import { Mongo } from '#platform';
import { type Json, type Site, eventually, refusal, succeeded, wideCsv } from './support/api.js';
import { sharedPlatforms } from './support/platform.js';

describe.each(sharedPlatforms('cluster'))('the trash ($mode)', (platform) => {
  const { api } = platform;
  let site: Site;
  beforeEach(async () => {
    site = await api.site();
  });
  const items = async (query = '') =>
    succeeded(await api.admin('GET', `/trash?tree=${site.key}${query}`))._embedded.trashItems;
  const stored = async (collection: string, filter: Json) => {
    const mongo = await Mongo.connect(platform.stack.env.MONGODB_URL);
    return mongo
      .database('content')
      .collection(collection)
      .countDocuments(filter)
      .finally(() => mongo.close());
  };

  it('brings back ids, order, translations, versions and references, but no separate item', async () => {
    await site.page('Before');
    const top = await site.page('Top');
    await site.page('After');
    const [kept, separate] = [await site.page('Kept', top), await site.page('Separate', top)];
    await site.republish(top, { title: 'Oben' }, 'de');
    await site.republish(kept, { title: 'Kept two' });
    await site.page('User', undefined, {
      visible: false,
      fields: { content: `<a href="node:${kept.id}">Link</a>` },
    });
    await site.delete(separate);
    const item = await site.delete(top);

    expect(succeeded(await api.admin('GET', item))).toMatchObject({
      ...{ resourceKey: 'pages', resourceId: top.id, title: 'Top', deletedBy: 'admin' },
      form: [{ name: 'parentId' }, { name: 'slug' }],
    });
    expect((await items('&search=sep')).map(({ title }: Json) => title)).toEqual(['Separate']);
    expect((await site.visit('/user')).body.item.content).toBe('Link');

    expect(await site.restore(item)).toMatchObject({
      status: 200,
      body: { id: top.id, status: 'draft' },
    });
    await site.do(top, 'publish');
    expect(await site.urls()).toEqual(['/', '/before', '/top', '/top/kept', '/after']);
    expect([(await site.node(top, 'de')).title, (await site.node(kept)).version]).toEqual([
      'Oben',
      2,
    ]);
    expect((await site.visit('/user')).body.item.content).toBe('<a href="/top/kept">Link</a>');
    expect((await items()).map(({ title }: Json) => title)).toEqual(['Separate']);
  });

  it('says whether the parent is gone or the slug taken, and takes the mend', async () => {
    const parent = await site.page('Parent');
    const item = await site.delete(await site.page('Child', parent));
    await site.delete(parent);
    await site.page('Child');

    expect(refusal(await site.restore(item))).toEqual([409, 'parentId']);
    expect(refusal(await site.restore(item, { parentId: site.rootId }))).toEqual([409, 'slug']);
    expect(refusal(await site.restore(item, { slug: 'a/b' }))).toEqual([400, 'slug']);
    expect((await site.restore(item, { parentId: site.rootId, slug: 'mended' })).body.url).toBe(
      '/mended',
    );
  });

  it('restores once when asked twice, and settles a race with a removal one way', async () => {
    const item = await site.delete(await site.page('Twice'));
    const twice = await Promise.all([site.restore(item), site.restore(item)]);
    expect(twice.filter(({ status }) => status === 200)).toHaveLength(1);

    for (let round = 0; round < 6; round++) {
      const node = await site.page(`Race ${round}`);
      const raced = await site.delete(node);
      const rivals = [() => site.restore(raced), () => api.admin('DELETE', raced)];
      const replies = await Promise.all(
        (round % 2 ? rivals.toReversed() : rivals).map((rival) => rival()),
      );
      const won = replies.filter(({ status }) => status < 300).map(({ status }) => status);
      const exists = (await site.admin('GET', `/nodes/${node.id}`)).status === 200;
      expect(won).toEqual([exists ? 200 : 204]);
    }
    expect(await items()).toEqual([]);
  });

  it('removes a branch for good, and spares what was trashed separately', async () => {
    await site.import(wideCsv(1400));
    await site.save({ id: 'n110' }, { title: 'With a version' });
    const spared = await site.delete({ id: 'n111' });
    const item = await site.delete({ id: 'n0' });
    const served = await site.urls();

    expect((await api.admin('DELETE', item)).status).toBe(204);
    expect((await site.restore(item)).status).toBe(404);
    await eventually(async () =>
      expect(await stored('nodes', { rootId: site.rootId })).toBe(served.length + 11),
    );
    expect(await stored('versions', { _id: { $regex: `^${site.rootId}` } })).toBe(0);
    expect((await site.draft('Again', { key: 'n0' })).key).toBe('n0');
    expect((await platform.run('rebuild', '--tree', site.key)).code).toBe(0);
    expect(await site.urls()).toEqual(served);

    expect(refusal(await site.restore(spared))).toEqual([409, 'parentId']);
    await site.do(succeeded(await site.restore(spared, { parentId: site.rootId })), 'publish');
    expect(await site.urls()).toHaveLength(served.length + 11);
  });

  it('is emptied of what it holds at that moment, and of a deleted tree', async () => {
    for (const title of ['A', 'B', 'C'])
      await api.admin('GET', await site.delete(await site.page(title)));
    expect(await api.admin('DELETE', `/trash?tree=${site.key}`)).toMatchObject({
      status: 202,
      body: { total: 3 },
    });
    await site.delete(await site.page('Later'));
    await eventually(async () => expect(await items()).toMatchObject([{ title: 'Later' }]));
    expect((await api.admin('DELETE', '/trash?tre=typo')).status).toBe(400);

    succeeded(await site.admin('DELETE', '?force=true'));
    await eventually(async () => expect(await items()).toEqual([]));
  });

  it('takes other resources through their handlers', async () => {
    const put = async (number: string) =>
      succeeded(
        await api.admin('POST', '/trash', { resourceKey: 'invoices', resource: { number } }),
      );
    const { id, ...item } = await put('42');
    expect(item).toMatchObject({
      resourceId: '42',
      title: 'Invoice 42',
      form: [{ name: 'folder', mandatory: true }],
    });

    expect(refusal(await site.restore(`/trash/${id}`))).toEqual([400, 'fields.folder']);
    expect((await site.restore(`/trash/${id}`, { folder: 'full' })).body.detail).toBe(
      'No room for invoice 42',
    );
    const twice = await Promise.all(
      [1, 2].map(() => site.restore(`/trash/${id}`, { folder: 'paid' })),
    );
    expect(twice.filter(({ status }) => status === 200)).toHaveLength(1);

    expect((await api.admin('DELETE', `/trash/${(await put('audited')).id}`)).body.detail).toBe(
      'Must be kept',
    );
    expect((await api.admin('DELETE', `/trash/${(await put('43')).id}`)).status).toBe(204);
    expect(
      refusal(await api.admin('POST', '/trash', { resourceKey: 'other', resource: {} })),
    ).toEqual([400, 'resourceKey']);
  });
});

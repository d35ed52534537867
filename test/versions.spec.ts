import { type Json, type Site, succeeded } from './support/api.js';
import { sharedPlatforms } from './support/platform.js';

describe.each(sharedPlatforms('embedded'))('versions ($mode)', (platform) => {
  let site: Site;
  beforeEach(async () => {
    site = await platform.api.site();
  });
  const get = async ({ id }: Json, path: string) =>
    succeeded(await site.admin('GET', `/nodes/${id}/versions${path}`));
  const quotes = (...texts: string[]) => texts.map((text) => ({ type: 'quote', text }));

  it('keeps each save with who and when, and none for a save that changes nothing', async () => {
    const node = await site.draft('One');
    await site.republish(node, { title: 'Two' });
    await site.save(node, { title: 'Two' });
    await site.save(node, { title: 'Three' });
    await site.save(node, { title: 'Eins' }, 'locale=de');

    const { _embedded, total } = await get(node, '');
    const when = expect.stringMatching(/^20\d\d-/);
    expect([total, _embedded.versions]).toMatchObject([
      3,
      [
        {
          number: 3,
          title: 'Three',
          working: true,
          live: false,
          publishedAt: null,
          changedBy: 'admin',
          changedAt: when,
        },
        { number: 2, title: 'Two', working: false, live: true, publishedAt: when },
        { number: 1, title: 'One', live: false, publishedAt: null },
      ],
    ]);
    const numbers = async (query: string) =>
      (await get(node, query))._embedded.versions.map(({ number }: Json) => number);
    expect([
      await numbers('?limit=2'),
      await numbers('?limit=2&page=2'),
      await numbers('?page=2'),
    ]).toEqual([[3, 2], [1], []]);
    expect((await site.admin('GET', `/nodes/${node.id}/versions/4`)).status).toBe(404);
  });

  it('tells the difference field by field', async () => {
    const node = await site.draft('A', {
      type: 'article',
      fields: { lead: 'Old', price: 1, parts: quotes('a', 'c') },
    });
    await site.save(node, { fields: { lead: 'New', price: null, parts: quotes('a', 'b', 'c') } });
    await site.save(node, { title: 'B', fields: { parts: quotes('a', 'b', 'd') } });

    expect((await get(node, '/2/diff')).changes).toMatchObject([
      { path: 'fields.lead', before: 'Old', after: 'New' },
      { path: 'fields.price', before: 1, after: null },
      { path: 'fields.parts.1', before: null, after: { text: 'b' } },
    ]);
    expect(await get(node, '/3/diff?from=2')).toEqual({
      from: 2,
      to: 3,
      changes: [
        { path: 'title', before: 'A', after: 'B' },
        { path: 'fields.parts.2.text', before: 'c', after: 'd' },
      ],
    });
  });

  it('restores a version as a new draft, and keeps the slug if the old one is taken', async () => {
    const node = await site.draft('Old');
    await site.republish(node, { title: 'New', slug: 'new', fields: { content: 'Text' } });
    expect(await site.do(node, 'versions/1/restore')).toMatchObject({
      title: 'Old',
      slug: 'old',
      status: 'draft',
      version: 3,
    });
    expect([(await site.node(node)).fields, (await site.visit('/new')).body.item.title]).toEqual([
      {},
      'New',
    ]);

    await site.do(node, 'versions/2/restore');
    await site.page('Old');
    expect(await site.do(node, 'versions/1/restore')).toMatchObject({ title: 'Old', slug: 'new' });
    expect((await site.try(node, 'versions/2/restore', { _hash: node._hash })).body.code).toBe(
      1103,
    );
  });

  it('discards a draft without losing it', async () => {
    const node = await site.page('Live');
    const { _hash } = await site.save(node, { title: 'Draft', slug: 'draft' });
    expect(await site.do(node, 'discard')).toMatchObject({
      title: 'Live',
      slug: 'live',
      status: 'published',
    });
    expect((await get(node, '/2')).title).toBe('Draft');
    expect((await site.admin('PUT', `/nodes/${node.id}`, { title: 'x', _hash })).status).toBe(409);
    expect((await site.try(await site.draft('Draft'), 'discard')).status).toBe(409);
  });
});

import { type Json, type Site, eventually, refusal, succeeded, wideCsv } from './support/api.js';
import { sharedPlatforms } from './support/platform.js';

describe.each(sharedPlatforms('embedded'))('copies and bulk actions ($mode)', (platform) => {
  let site: Site;
  beforeEach(async () => {
    site = await platform.api.site();
  });
  const bulk = (action: string, nodes: Json[], more: Json = {}) =>
    site.admin('POST', '/bulk', { action, ids: nodes.map(({ id }) => id), ...more });

  it('copies a node with its blocks and locales, as a draft with no key or history', async () => {
    const node = await site.page('Old', undefined, { key: 'k', tags: ['t'] });
    await site.republish(node, { slug: 'page', fields: { content: 'Text' } });
    await site.republish(node, { title: 'Seite' }, 'de');
    await site.page('Block', node, { type: 'teaser' });
    await site.page('Child', node);

    const { status, body: copy } = await site.try(node, 'copy', { children: false });
    expect([status, copy]).toMatchObject([
      201,
      { slug: 'page-2', key: null, tags: ['t'], status: 'draft', availableLocales: ['en', 'de'] },
    ]);
    await site.do(copy, 'publish');
    await site.do(node, 'unpublish');
    expect((await site.visit('/page-2')).body).toMatchObject({
      item: { content: 'Text' },
      blocks: [{ item: { title: 'Block' } }],
    });
    expect([await site.urls(), (await site.visit('/old')).status]).toEqual([['/', '/page-2'], 404]);
  });

  it('copies a branch by a job, whole or not at all, even into itself', async () => {
    await site.import(wideCsv(1200));
    await site.delete({ id: 'n19' });
    const original = (await site.urls()).filter((url) => /^\/node-0($|\/)/.test(url));
    const total = async () => succeeded(await site.admin('GET', '/nodes')).total;
    const before = await total();

    const { status, body: job } = await site.try({ id: 'n0' }, 'copy', { parentId: 'n10' });
    const seen = new Set();
    await eventually(async () =>
      expect(seen.add(await total())).toContain(before + original.length),
    );
    expect([status, [...seen].filter((count) => count !== before)]).toEqual([
      202,
      [before + original.length],
    ]);

    expect(await site.finished(job)).toMatchObject({
      state: 'completed',
      report: { copied: original.length },
    });
    await site.do({ id: job.nodeId }, 'publish');
    const copied = (await site.urls()).filter((url) => url.startsWith('/node-0/node-10/node-0'));
    expect(copied).toEqual(original.map((url) => `/node-0/node-10${url}`));
  });

  it('leaves nothing of a copy that fails', async () => {
    // The one node that is too deep comes after the first run of the job.
    const wide = Array.from({ length: 150 }, (_, n) => `w${n},n0`);
    await site.import(['id,parent', 'n0,', ...wide, 'deep,w0'].join('\n'));
    const chain = Array.from({ length: 254 }, (_, n) => `c${n},${n ? `c${n - 1}` : ''}`);
    await site.import(['id,parent', ...chain].join('\n'));
    const job = await site.finished(await site.do({ id: 'n0' }, 'copy', { parentId: 'c253' }));
    expect([job.state, job.progress.done, job.error.detail]).toEqual([
      'failed',
      100,
      expect.stringContaining('COPPICE_MAX_DEPTH'),
    ]);
    await eventually(async () =>
      expect((await site.admin('DELETE', '')).body.detail).toContain('holds 406 nodes'),
    );
  });

  it('points references within a copied branch at the copies', async () => {
    const [top, outside] = [await site.page('Top'), await site.page('Outside')];
    await site.page('Child', top, {
      type: 'article',
      fields: { lead: 'x', related: [top.id, outside.id] },
    });
    const { nodeId } = await site.finished(await site.do(top, 'copy'));
    await site.do({ id: nodeId }, 'publish');
    expect((await site.visit('/top-2/child')).body.item.related).toMatchObject([
      { id: nodeId },
      { id: outside.id },
    ]);
  });

  it('copies one locale to another as a draft', async () => {
    const node = await site.page('About', undefined, { fields: { content: 'Text' } });
    const copied = {
      title: 'About',
      slug: 'about',
      fields: { content: 'Text' },
      status: 'draft',
      locale: 'de',
    };
    expect(await site.do(node, 'copy-locale', { from: 'en' }, 'de')).toMatchObject(copied);
    expect(refusal(await site.try(node, 'copy-locale', { from: 'fr' }, 'de'))).toEqual([
      400,
      'from',
    ]);
  });

  it('counts a parent and its child once in a bulk move, copy or delete', async () => {
    const [parent, other, target] = [
      await site.page('Parent'),
      await site.page('Other'),
      await site.page('Target'),
    ];
    const child = await site.page('Child', parent);
    const selection = [child, parent, other, parent];

    expect((await bulk('move', selection, { parentId: target.id })).body.ids).toEqual([
      parent.id,
      other.id,
    ]);
    expect(await site.urls()).toEqual([
      '/',
      '/target',
      '/target/parent',
      '/target/parent/child',
      '/target/other',
    ]);
    for (const id of succeeded(await bulk('copy', selection, { parentId: site.rootId })).jobs)
      await site.finished({ id });
    expect((await site.admin('GET', '/nodes')).body.total).toBe(7);
    await bulk('delete', selection);
    await eventually(async () =>
      expect((await platform.api.admin('GET', `/trash?tree=${site.key}`)).body.total).toBe(2),
    );
  });

  it('takes a bulk workflow action on all of the nodes or on none', async () => {
    const parent = await site.draft('Parent');
    const child = await site.draft('Child', { parentId: parent.id });
    const guarded = await site.draft('Guarded', { tags: ['no-publish'] });

    expect((await bulk('publish', [parent, child, guarded])).body.detail).toBe(
      `Node ${guarded.id}: No publish in en.`,
    );
    expect(await site.urls()).toEqual(['/']);
    succeeded(await bulk('publish', [child, parent]));
    expect(await site.urls()).toEqual(['/', '/parent', '/parent/child']);
  });
});

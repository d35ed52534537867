import { parse } from 'csv-parse/sync';
import { newRole, newUser, permit, protect } from './support/accounts.js';
import { type Json, type Site, succeeded } from './support/api.js';
import { sharedPlatforms } from './support/platform.js';

describe.each(sharedPlatforms('embedded'))('exporting ($mode)', (platform) => {
  const { api } = platform;
  let site: Site;
  let other: Site;
  beforeEach(async () => {
    [site, other] = [await api.site(), await api.site()];
  });

  const exported = async (query = '') => {
    const reply = await site.admin('GET', `/export?${query}`);
    succeeded(reply);
    return reply.text;
  };

  it('takes a branch elsewhere, and later only what has changed in it', async () => {
    const [contact, docs] = [
      await site.page('Contact', undefined, { key: 'contact' }),
      await site.page('Docs'),
    ];
    const ownContact = await other.page('Write to us', undefined, { key: 'contact' });
    const [a, b] = [
      await site.page('A', docs, { key: 'a' }),
      await site.page('B', docs, { key: 'b' }),
    ];
    const links = (...nodes: Json[]) =>
      nodes.map(({ id }) => `<a href="node:${id}">x</a>`).join('');
    await site.republish(a, { fields: { content: links(b, contact) } });
    const shelf = await other.page('Shelf');
    const send = async () =>
      (await other.import(await exported(`root=${docs.id}`), `parentId=${shelf.id}`)).report;

    expect(await send()).toMatchObject({ created: 3 });
    expect((await other.node({ id: 'a' })).fields.content).toBe(
      links(await other.node({ id: 'b' }), ownContact),
    );
    expect(await send()).toMatchObject({ created: 0, unchanged: 3 });

    await site.do(b, 'move', { before: a.id });
    await site.republish(docs, { slug: 'manual' });
    await site.do(b, 'unpublish');
    await site.page('C', docs);
    expect(await send()).toEqual({ created: 1, updated: 2, moved: 1, unchanged: 0, skipped: 0 });
    expect((await other.urls()).slice(3)).toEqual([
      '/shelf/manual',
      '/shelf/manual/a',
      '/shelf/manual/c',
    ]);

    await other.save({ id: 'a' }, { title: 'In the works' });
    await site.republish(a, { title: 'A2' });
    expect(await send()).toMatchObject({ skipped: 1 });
  });

  it('keeps what a realm has covered shut, and says so', async () => {
    const members = await site.page('Members');
    const inner = await site.page('Inner', members, { fields: { content: 'SECRET' } });
    await protect(site, members);
    const { details } = await other.import(await exported(`root=${inner.id}`));
    expect(details.leftOut).toMatchObject([{ what: 'admissions to realms', count: 1 }]);
    expect((await other.visit('/inner')).status).toBe(401);
  });

  it('treats an export as anyone might have written it', async () => {
    await site.page('A', undefined, { fields: { content: 'TEXT' } });
    const file = await exported();
    await other.import(file.replace('TEXT', '<p onclick=x>a</p><script>b</script>'));
    expect((await other.visit('/a')).body.item.content).toBe('<p>a</p>');
    for (const [damaged, cause] of [
      [file.replace(/.*\n$/, ''), 'not whole'],
      [file.replace('"slug":"a"', '"slug":"a/b"'), 'line 3: translations.en.working.slug'],
      [file.replace('"version":1', '"version":99'), 'newer Coppice'],
    ])
      expect((await other.import(damaged)).error.detail).toContain(cause);

    const user = await newUser(api, [
      await newRole(api, { [`tree:${other.key}`]: ['view', 'add', 'edit'] }),
    ]);
    const { id } = succeeded(await user.admin('POST', `/trees/${other.key}/imports`, file));
    expect((await api.finished(`/jobs/${id}`)).error).toMatchObject({
      status: 403,
      detail: expect.stringContaining('"live"'),
    });
  });

  it('gives nobody what they may not view', async () => {
    const role = await newRole(api, { [`tree:${site.key}`]: ['view'] });
    const [open, shut] = [await site.page('Open'), await site.page('SECRET')];
    await permit(site, shut, [role, 0]);
    const user = await newUser(api, [role]);
    const as = (query: string) => user.admin('GET', `/trees/${site.key}/export?${query}`);
    expect([(await as('')).status, (await as(`root=${open.id}`)).status]).toEqual([403, 200]);
    expect((await as('format=csv')).text).toMatch(/^(?!.*SECRET).*Open/s);
  });

  it('writes CSV without formulas that comes back unchanged', async () => {
    const texts = ['=1+1', "'=quoted", '@x\r\n"y";z', '-5', ' +1'];
    const attributes = {
      title: 'Not it',
      count: 3,
      list: [null],
      blank: ' ',
      ...Object.fromEntries(texts.map((text) => [`${text}!`, text])),
    };
    const top = await site.page(texts[0], undefined, {
      key: '007',
      tags: ['a,b', '=c'],
      attributes,
    });
    await site.page('Keyless', top, {
      type: 'article',
      visible: false,
      fields: { lead: texts[0], notes: texts[2], seo: { title: '=x' } },
    });
    const csv = await exported('format=csv');

    const cells: string[] = parse(csv, { bom: true }).flat();
    expect(cells.filter((cell) => /^\s*[=+\-@]/.test(cell))).toEqual([]);
    expect((await site.import(csv)).report).toMatchObject({ unchanged: 2, created: 0 });
    await other.import(csv);
    const contentOf = async (tree: Site) =>
      (await tree.admin('GET', '/export')).text
        .split('\n')
        .slice(2, 4)
        .map((line) => {
          const { type, visible, tags, attributes, translations } = JSON.parse(line);
          return [type, visible, tags, attributes, translations.en.working];
        });
    expect(await contentOf(other)).toEqual(await contentOf(site));
  });
});

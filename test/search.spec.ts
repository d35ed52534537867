import mongoose from 'mongoose';
import { editorOf, permit, protect } from './support/accounts.js';
import { type Json, type Site, eventually, refusal, succeeded } from './support/api.js';
import { sharedPlatforms } from './support/platform.js';

describe.each(sharedPlatforms('cluster'))('search ($mode)', (platform) => {
  const { api } = platform;
  let site: Site;
  let connection: mongoose.Connection;

  beforeAll(async () => {
    connection = await mongoose.createConnection(platform.stack.env.MONGODB_URL).asPromise();
  });
  afterAll(() => connection.close());
  beforeEach(async () => {
    site = await api.site();
  });

  const ask = (q: string, more = '', headers?: Json) =>
    site.get(`/api/search?site=${site.key}&q=${encodeURIComponent(q)}${more}`, headers);
  const search = async (q: string, more = '', headers?: Json) =>
    succeeded(await ask(q, more, headers));
  const titlesIn = ({ _embedded }: Json) => _embedded.hits.map(({ item }: Json) => item.title);
  const titles = async (q: string, more = '', headers?: Json) =>
    titlesIn(await search(q, more, headers));
  const page = (title: string, content: string, parent?: Json) =>
    site.page(title, parent, { fields: { content } });
  const entries = () => connection.useDb('coppice_search').collection<Json>('entries');

  it('ranks titles first, then descriptions, and whole words before beginnings', async () => {
    await page('In a text', 'An oak, an oak, an oak, an oak, an oak and an oak.');
    await page('Begun', 'Oakum');
    await page('Once', 'An oak');
    await site.page('Described', undefined, { type: 'article', fields: { lead: 'An oak' } });
    await site.page('Oakwood');
    await site.page('The old oak');
    await site.page('Oak');
    await page('Elsewhere', 'A cloak');
    expect(await titles('OAK')).toEqual([
      'Oak',
      'The old oak',
      'Oakwood',
      'In a text',
      'Described',
      'Once',
      'Begun',
    ]);
    expect(await titles('oak ol')).toEqual(['The old oak']);

    const narrowed = await search('oak', '&type=page&limit=2&page=3');
    expect(narrowed).toMatchObject({ total: 6, pages: 3, truncated: false });
    expect(titlesIn(narrowed)).toEqual(['Once', 'Begun']);
    expect(narrowed.facets.type).toEqual([
      { value: 'page', count: 6 },
      { value: 'article', count: 1 },
    ]);
  });

  it('folds accents, and splits Japanese and Chinese into words', async () => {
    const texts = [
      'Crème brûlée',
      'Straße in Łódź',
      '東京の大学で日本語を勉強します',
      '我们在北京学习中文',
      'ＡＢＣ ｶﾀｶﾅ',
      'Ἀθῆναι',
      'l’été d’Anna',
      'ガス',
    ];
    for (const text of texts) await site.page(text);
    const asked = {
      'creme BRULEE': 0,
      'cre\u0300m': 0,
      'strasse lodz': 1,
      大学: 2,
      '日本語 勉強': 2,
      北京: 3,
      学习中文: 3,
      'abc カタカナ': 4,
      αθηναι: 5,
      'ete anna': 6,
      ガス: 7,
    };
    for (const [q, n] of Object.entries(asked))
      expect([q, await titles(q)]).toEqual([q, [texts[n]]]);
    expect([await titles('京都'), await titles('カス')]).toEqual([[], []]);
  });

  it('escapes its highlights, and finds no markup and no field that is not marked', async () => {
    const body = `<p>${'Before. '.repeat(40)}</p><p>Is 1 &lt; 2 in a <b>bi</b>rch &lt;img src=x&gt;?</p><p>${'After. '.repeat(40)}</p>`;
    await site.page('<script>Birch</script>', undefined, {
      type: 'article',
      fields: { lead: 'A', body, notes: 'unmarked', secret: 'hunter' },
    });
    const { highlights } = (await search('birch'))._embedded.hits[0];
    expect(highlights.title).toBe('&lt;script&gt;<mark>Birch</mark>&lt;/script&gt;');
    expect(highlights.text).toMatch(
      /^… Before.* Is 1 &lt; 2 in a <mark>birch<\/mark> &lt;img src=x&gt;\? After.* …$/,
    );
    for (const q of ['unmarked', 'hunter', 'lt', '.*', '{"$ne":null}', '½ ('])
      expect([q, await titles(q)]).toEqual([q, []]);
    expect(refusal(await ask(' '))).toEqual([400, 'q']);
  });

  it('finds a page by its blocks, and by words that are spread over them', async () => {
    const host = await site.page('Alder');
    const outer = await site.page('Teaser', host, { type: 'teaser', fields: { text: 'beech' } });
    await site.page('Teaser', outer, { type: 'teaser', fields: { text: 'cedar' } });
    await site.page('Beech');
    expect(await titles('beech')).toEqual(['Beech', 'Alder']);
    expect((await search('alder beech cedar'))._embedded.hits).toMatchObject([
      {
        item: { url: '/alder' },
        highlights: { text: expect.stringContaining('<mark>cedar</mark>') },
      },
    ]);
    await site.save(outer, { visible: false });
    expect([await titles('cedar'), await titles('teaser')]).toEqual([[], []]);
  });

  it('keeps locales apart, but for a fallback, and searches a collection', async () => {
    const both = await site.page('Willow');
    await site.republish(both, { title: 'Weide' }, 'de');
    await site.page('Wych elm');
    expect([
      await titles('weide'),
      await titles('weide', '&_locale=de'),
      await titles('wych', '&_locale=de'),
    ]).toEqual([[], ['Weide'], []]);
    succeeded(await site.admin('PUT', '', { fallbacks: { de: 'en' } }));
    await eventually(async () => expect(await titles('wych', '&_locale=de')).toEqual(['Wych elm']));
    expect(await titles('willow', '&_locale=de')).toEqual([]);

    const events = await api.existing('events');
    await events.page(site.key);
    expect(titlesIn((await events.get(`/api/search?tree=events&q=${site.key}`)).body)).toEqual([
      site.key,
    ]);
  });

  it('follows publishing, moves and the trash', async () => {
    const parent = await site.page('Parent');
    const child = await page('Child', 'rowan', parent);
    await site.republish(parent, { slug: 'moved' });
    expect((await search('rowan'))._embedded.hits[0].item.url).toBe('/moved/child');
    const item = await site.delete(parent);
    expect(await titles('rowan')).toEqual([]);
    await site.restore(item);
    await site.do(parent, 'publish');
    await site.republish(child, { fields: { content: 'yew' } });
    expect([await titles('rowan'), await titles('yew')]).toEqual([[], ['Child']]);
  });

  it('shows drafts to those who may view them', async () => {
    const [mine, theirs] = [await site.draft('Larch of mine'), await site.draft('Larch of theirs')];
    await site.save(await site.page('Old larch'), { title: 'New larch' });
    const { role, user } = await editorOf(site);
    await permit(site, theirs, [role, 0]);
    const drafts = async (q: string) =>
      titlesIn(
        succeeded(
          await user.admin('GET', `/search/${site.key}?q=${q}&minRevision=${site.revision}`),
        ),
      );
    expect([await drafts('larch'), await drafts('old')]).toEqual([['New larch', mine.title], []]);
    expect(await titles('larch', '&_preview=1', { authorization: `Bearer ${user.token}` })).toEqual(
      ['New larch', mine.title],
    );
    expect([await titles('larch'), await titles('new')]).toEqual([['Old larch'], []]);
  });

  it('finds protected text with the password alone', async () => {
    await protect(site, await page('Closed', 'maple'));
    const fields = { lead: 'A', parts: [{ type: 'quote', text: 'maple' }] };
    await protect(site, await site.page('Teased', undefined, { type: 'article', fields }), {
      behaviour: 'hide_blocks',
    });
    expect([await titles('maple'), await titles('teased')]).toEqual([[], ['Teased']]);
    expect(await titles('maple', '', { authorization: 'PasswordQuery sesame' })).toEqual([
      'Closed',
      'Teased',
    ]);
    expect((await ask('maple')).headers.get('cache-control')).toBe('no-store');
  });

  it('leaks nothing from an index that lags', async () => {
    const pages = [
      await page('Withdrawn', 'poplar'),
      await page('Reworded', 'poplar'),
      await page('Retitled', 'poplar'),
    ];
    await search('poplar');
    const behind = await entries().find({ tree: site.key }).toArray();
    await site.do(pages[0], 'unpublish');
    await site.republish(pages[1], { fields: { content: 'aspen' } });
    await site.republish(pages[2], { title: 'Renamed' });
    await search('poplar');
    for (const entry of behind) await entries().replaceOne({ _id: entry._id }, entry);
    const found = await search('poplar');
    expect([titlesIn(found), found.total, await titles('retitled')]).toEqual([['Renamed'], 1, []]);
  });

  it('is rebuilt on request, and by itself when its database is lost', async () => {
    const { id } = await site.page('Spruce');
    await search('spruce');
    await entries().deleteOne({ _id: id });
    expect(await titles('spruce')).toEqual([]);
    expect(await platform.run('rebuild', '--search')).toMatchObject({ code: 0 });
    expect(await titles('spruce')).toEqual(['Spruce']);

    await connection.useDb('coppice_search').dropDatabase();
    const seen = new Set<unknown>();
    await eventually(async () => {
      const { status, body } = await api.get(`/api/search?site=${site.key}&q=spruce`);
      seen.add(status === 200 ? body.total : status);
      expect(status).toBe(200);
    }, 120_000);
    expect(seen).toEqual(new Set([503, 1]));
  });
});

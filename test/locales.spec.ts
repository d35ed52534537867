import { type Json, eventually, refusal, succeeded } from './support/api.js';
import { sharedPlatforms } from './support/platform.js';
import { flush, withRedis } from './support/redis.js';

describe.each(sharedPlatforms('embedded'))('locales ($mode)', (platform) => {
  const { api } = platform;

  it('serves the fallback where a translation is not live', async () => {
    const site = await api.site({
      locales: ['en', 'de', 'de-AT'],
      fallbacks: { de: 'en', 'de-AT': 'de' },
    });
    const trees = await site.page('Trees');
    await site.republish(await site.page('Oak', trees), { title: 'Eiche' }, 'de');
    await site.save(trees, { title: 'Bäume', slug: 'baum' }, 'locale=de');

    expect(await site.urls('de-AT')).toEqual(['/de-at', '/de-at/trees', '/de-at/trees/eiche']);
    expect((await site.visit('/de/trees')).body.item).toMatchObject({
      title: 'Trees',
      translation: { locale: 'en' },
    });
    await site.do(trees, 'publish', undefined, 'de');
    expect((await site.visit('/de/trees/eiche')).body.redirect.location).toBe('/de/baum/eiche');
    expect((await site.page('Baum')).slug).toBe('baum-2');
  });

  it('changes the fallbacks of a whole tree at once, and keeps them through the loss of Redis', async () => {
    const site = await api.site();
    await site.page('Oak', await site.page('Trees'));
    expect(await site.urls('de')).toEqual(['/de']);
    succeeded(await site.admin('PUT', '', { fallbacks: { de: 'en' } }));
    expect(await site.urls('de')).toEqual(['/de', '/de/trees', '/de/trees/oak']);

    await withRedis(platform, flush);
    expect(await eventually(() => site.urls('de'))).toHaveLength(3);
    await eventually(async () => succeeded(await api.get('/api/common_content')));

    succeeded(await site.admin('PUT', '', { fallbacks: {} }));
    expect(await site.urls('de')).toEqual(['/de']);
    for (const fallbacks of [{ de: 'fr' }, { de: 'en', en: 'de' }]) {
      expect(refusal(await site.admin('PUT', '', { fallbacks }))).toEqual([400, 'fallbacks.de']);
    }
  });

  it('lists missing and outdated translations', async () => {
    const site = await api.site();
    const nodes: Json = {};
    for (const title of ['Missing', 'Outdated', 'Current', 'Repriced', 'Trashed']) {
      nodes[title] = await site.draft(title, { type: 'article', fields: { lead: 'x' } });
    }
    for (const title of ['Outdated', 'Current', 'Repriced'])
      await site.do(nodes[title], 'copy-locale', { from: 'en' }, 'de');
    await site.save(nodes.Outdated, { fields: { lead: 'Reworded', price: 3 } });
    await site.save(nodes.Repriced, { fields: { price: 5 } });
    await site.do(nodes.Current, 'publish');
    await site.delete(nodes.Trashed);
    const listed = async (query = '') =>
      succeeded(
        await site.admin('GET', `/translations?locale=de${query}`),
      )._embedded.translations.map(({ title, state }: Json) => `${title} ${state}`);

    expect(await listed()).toEqual(['Missing missing', 'Outdated outdated']);
    expect(await listed('&state=outdated')).toEqual(['Outdated outdated']);
    await site.save(nodes.Outdated, { fields: { lead: 'Neu' } }, 'locale=de');
    expect(await listed()).toEqual(['Missing missing']);
  });
});

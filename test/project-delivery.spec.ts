import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Json, type Site, eventually, succeeded } from './support/api.js';
import { RunningPlatform, scratchFolder } from './support/platform.js';

const configWith = (searched: boolean) => `export default {
  types: [
    { key: 'page', fields: { note: { type: 'text_line', search: ${searched} } } },
    { key: 'broken', kind: 'block', fields: {} },
  ],
  walkers: { broken() { throw new Error('Out of order'); } },
  menus: { top: { context: 'top', depth: 2 }, help: { root: 'help', depth: 1 } },
  commonContent: {
    contact: ({ find }) => find('contact'),
    failing() { Promise.reject(new Error('Forgotten')); throw new Error('No luck'); },
  },
  queryHooks: [
    (query, _, source) => {
      if (query.search === 'boom') throw new Error('Cannot amend');
      if (source === 'api' && query.tags?.includes('tree')) return { ...query, tags: ['oak', 'elm'], limit: 1 };
    },
  ],
  sitemap: {
    products: ({ tree }) => Array.from({ length: tree === 'large' ? 50_000 : 1 }, (_, n) => ({ url: '/products/' + n + '?a&b' })),
  },
  robots: 'User-agent: *\\nDisallow: /cart',
};`;

describe("a project's delivery code", () => {
  const folder = scratchFolder();
  let platform: RunningPlatform;
  let site: Site;

  async function start(searched: boolean) {
    writeFileSync(join(folder, 'coppice.config.ts'), configWith(searched));
    platform = await RunningPlatform.start('embedded', { folder });
  }
  beforeAll(() => start(false));
  afterAll(() => platform.remove());
  beforeEach(async () => {
    site = await platform.api.site({ locales: ['en'] });
  });

  const common = async () => succeeded(await site.get(`/api/common_content?site=${site.key}`));
  const outline = ({ children }: Json): Json[] =>
    children.map((child: Json) => [child.item.title, ...outline(child)]);

  it('adds to the common content what the visitor may see, and logs what fails', async () => {
    const contact = await site.draft('Contact', { key: 'contact' });
    expect((await common()).contact).toBeNull();
    await site.do(contact, 'publish');
    await site.page('Broken', contact, { type: 'broken' });
    expect([(await common()).contact.url, 'failing' in (await common())]).toEqual([
      '/contact',
      false,
    ]);
    expect((await site.visit('/contact')).body.blocks).toEqual([]);
    for (const line of [/failing.*No luck/, /not awaited.*Forgotten/, /broken.*Out of order/])
      await eventually(() => expect(platform.output).toMatch(line));
  });

  it('makes menus of navigation contexts and of branches', async () => {
    const top = { fields: { navContexts: ['top'] } };
    const about = await site.page('About', undefined, top);
    await site.page(
      'Too deep',
      await site.page('Team', await site.page('Skipped', about), top),
      top,
    );
    await site.page(
      'Deep',
      await site.page('FAQ', await site.page('Help', undefined, { key: 'help' })),
    );
    const { menus } = await common();
    expect([outline(menus.topMenuWalker), outline(menus.helpMenuWalker)]).toEqual([
      [['About', ['Team']]],
      [['FAQ']],
    ]);
  });

  it('amends lists, and gives none if that fails', async () => {
    for (const tag of ['oak', 'elm', 'rose']) await site.page(tag, undefined, { tags: [tag] });
    expect((await site.read('/nodes?tags=tree&page=2')).body).toMatchObject({
      total: 2,
      pages: 2,
      _embedded: { nodes: [{ title: 'elm' }] },
    });
    expect((await site.read('/nodes?search=boom')).body.type).toBe(
      'urn:coppice:problem:hook-failed',
    );
  });

  it('adds to the sitemap, which gets an index past 50,000 URLs', async () => {
    const locations = async (of: Site, path: string) =>
      [
        ...(await of.get(`${path}?site=${of.key}`)).text.matchAll(
          /<loc>http:\/\/[^/]+(.*?)<\/loc>/g,
        ),
      ].map(([, url]) => url);
    expect(await locations(site, '/sitemap.xml')).toEqual([
      `/?site=${site.key}`,
      `/products/0?a&amp;b&amp;site=${site.key}`,
    ]);
    const large = await platform.api.site({ key: 'large', locales: ['en'] });
    expect(await locations(large, '/sitemap.xml')).toEqual([
      '/sitemap-1.xml?site=large',
      '/sitemap-2.xml?site=large',
    ]);
    expect([
      (await locations(large, '/sitemap-1.xml')).length,
      (await locations(large, '/sitemap-2.xml')).length,
    ]).toEqual([50_000, 1]);
    expect((await site.get('/robots.txt')).text).toMatch(/^User-agent: \*\nDisallow: \/cart\n/);
  });

  it('is searched by a field from the first start at which that is marked', async () => {
    await site.page('Page', undefined, { fields: { note: 'hawthorn' } });
    const total = async () =>
      (await site.get(`/api/search?site=${site.key}&q=hawthorn`)).body.total;
    expect(await total()).toBe(0);
    await platform.stop();
    await start(true);
    site.api = platform.api;
    await eventually(async () => expect(await total()).toBe(1));
  });
});

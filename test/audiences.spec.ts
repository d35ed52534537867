import { editorOf, unique } from './support/accounts.js';
import { type Json, type Site, eventually, http, refusal, succeeded } from './support/api.js';
import { sharedPlatforms } from './support/platform.js';
import { startVarnish } from './support/varnish.js';

const PHONE =
  'Mozilla/5.0 (iPhone; CPU iPhone OS 17_0 like Mac OS X) AppleWebKit/605.1.15 Version/17.0 Mobile/15E148 Safari/604.1';
const FIREFOX = 'Mozilla/5.0 (Windows NT 10.0; Win64; x64; rv:130.0) Gecko/20100101 Firefox/130.0';

describe.each(sharedPlatforms('embedded'))('audiences ($mode)', (platform) => {
  const { api } = platform;
  let varnish: Awaited<ReturnType<typeof startVarnish>>;
  let target: Json;
  let audiences: Site;
  let site: Site;
  let page: Json;

  beforeAll(async () => {
    varnish = await startVarnish(api.url);
    target = succeeded(
      await api.admin('POST', '/cache-targets', { kind: 'varnish', url: varnish.url }),
    );
    audiences = await api.existing('audiences');
  });
  afterAll(async () => {
    await api.admin('DELETE', `/cache-targets/${target.id}`);
    await varnish.stop();
  });
  beforeEach(async () => {
    site = await api.site();
    page = await site.page('Page');
  });

  const block = (text: string, display: Json) =>
    site.page('Teaser', page, { type: 'teaser', fields: { text: `[${text}]`, display } });
  const textsIn = ({ text }: Json) =>
    [...text.matchAll(/\[(\w+)\]/g)].map(([, each]: string[]) => each).join();

  /** With a block that is for it alone. */
  async function group(name: string, conditions: Json[], { frequency = 'hit', priority = 3 } = {}) {
    const key = unique(name);
    await audiences.draft(name, {
      key,
      fields: {
        site: site.key,
        priority,
        rules: conditions.length ? [{ frequency, conditions }] : [],
      },
    });
    await block(name, { groups: [key] });
    return key;
  }

  /** Once the gateway has every change, and Varnish every purge. */
  async function settled() {
    await audiences.get(site.pagePath('/'));
    const path = site.pagePath(`/${unique('marker')}`);
    await varnish.get(path);
    await site.page('Marker', undefined, { slug: path.split('%2F')[1], visible: false });
    await eventually(async () => succeeded(await varnish.get(path)));
  }

  /** A browser, with its cookies. */
  function visitor(base: string, usual: Json = {}) {
    const cookies = new Map<string, string>();
    const send = async (path: string, init: Json) => {
      const cookie = [...cookies].map((pair) => pair.join('=')).join('; ');
      const reply = await http(base + path, {
        ...init,
        headers: { 'accept-language': 'en', cookie, ...usual, ...init.headers },
      });
      for (const each of reply.headers.getSetCookie())
        cookies.set(...(each.split(';')[0].split('=') as [string, string]));
      return reply;
    };
    const open = (path = '/page', headers: Json = {}) =>
      send(`${path}${path.includes('?') ? '&' : '?'}site=${site.key}`, { headers });
    const hit = (more: Json) =>
      send('/_coppice/hit', {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify({
          site: site.key,
          locale: 'en',
          page: page.id,
          url: '/page',
          ...more,
        }),
      });
    return {
      open,
      hit,
      cookies,
      sees: async (path?: string, headers?: Json) => textsIn(await open(path, headers)),
    };
  }

  describe.each(['directly', 'through Varnish'])('%s', (way) => {
    const base = () => (way === 'directly' ? api.url : varnish.url);

    it('go by each kind of rule, also on the way to the page', async () => {
      const door = await site.page('Door');
      await group('french', [{ type: 'locale', value: 'fr' }]);
      await group('referred', [{ type: 'referrer', value: '*.news.example' }]);
      await group('mailed', [{ type: 'query_string', parameter: 'from', value: 'mail' }]);
      await group('firefox', [
        { type: 'browser', value: 'Firefox' },
        { type: 'os', value: 'Windows' },
      ]);
      await group('phone', [{ type: 'device', value: 'smartphone' }]);
      await group('door', [{ type: 'page', value: door.id }]);
      await group('club', [{ type: 'custom', name: 'header', value: 'oak' }]);
      const set = await group('set', []);
      await settled();

      const ways: [string, string, Json?][] = [
        [
          '',
          '/',
          { 'user-agent': FIREFOX.replace('Windows NT 10.0; Win64; x64', 'X11; Linux x86_64') },
        ],
        ['french', '/page', { 'accept-language': 'fr-CH, en;q=0.8' }],
        ['referred', '/', { referer: 'https://www.news.example/story' }],
        ['mailed', '/?from=mail'],
        ['firefox', '/page', { 'user-agent': FIREFOX }],
        ['phone', '/page', { 'user-agent': PHONE }],
        ['door', '/door'],
        ['club', '/page', { 'x-club': 'oak' }],
        ['set', `/join/${set}`],
        ['set', `/page?chosen=${set}`],
      ];
      for (const [expected, path, headers] of ways) {
        const browser = visitor(base());
        await browser.open(path, headers);
        expect([path, await browser.sees()]).toEqual([path, expected]);
      }
    });

    it('go by frequency and priority', async () => {
      const by = (value: string) => [{ type: 'query_string', parameter: 'as', value }];
      await group('once', by('once'), { frequency: 'visitor', priority: 5 });
      await group('session', by('session'), { frequency: 'session', priority: 4 });
      await group('low', by('low'), { priority: 1 });
      await group('equal', by('equal'), { priority: 1 });
      await settled();
      const browser = visitor(base());
      const seen = [];
      for (const as of ['low', 'equal', 'session', 'once'])
        seen.push(await browser.sees(`/page?as=${as}`));
      for (const as of ['once', 'session']) {
        browser.cookies.delete('coppice_seen');
        seen.push(await browser.sees(`/page?as=${as}`));
      }
      expect([...seen, await visitor(base()).sees('/page?as=once')]).toEqual([
        'low',
        'low',
        'low',
        'low',
        'low',
        'session',
        'once',
      ]);
    });

    it('draw a variant by weight, which sticks for its time', async () => {
      const key = unique('test');
      const variants = [{ key: 'a' }, { key: 'b' }, { key: 'never', weight: 0 }];
      const test = await audiences.draft('Test', {
        type: 'ab_test',
        key,
        fields: { page: page.id, variants },
      });
      for (const each of variants) await block(each.key, { variants: [`${key}:${each.key}`] });
      await settled();
      const drawn = new Set<string>();
      for (let n = 0; n < 30; n++) {
        const browser = visitor(base());
        const first = await browser.sees();
        expect(await browser.sees()).toBe(first);
        drawn.add(first);
      }
      expect([...drawn].sort()).toEqual(['a', 'b']);
      expect((await visitor(base()).open('/')).headers.getSetCookie()).toEqual([]);

      await audiences.save(test, { fields: { stickyDays: 0.000_001 } });
      await settled();
      const browser = visitor(base());
      const first = await browser.sees();
      await eventually(async () => expect(await browser.sees()).not.toBe(first));
    });

    it('show a block within its time alone, with no purge', async () => {
      const soon = new Date(Date.now() + 3000).toISOString();
      await block('ending', { until: soon });
      await block('coming', { from: soon });
      await site.read();
      const browser = visitor(base());
      const early = await browser.sees();
      expect(Date.now() > Date.parse(soon) ? 'ending' : early).toBe('ending');
      await eventually(() => expect(Date.now()).toBeGreaterThan(Date.parse(soon)));
      expect(await browser.sees()).toBe('coming');
    });
  });

  it('are cached once for each group, only where pages differ, and cannot be poisoned', async () => {
    const key = await group('phone', [{ type: 'device', value: 'smartphone' }]);
    await site.page('Same');
    await settled();
    const ask = async (path: string, headers: Json) => {
      const reply = await visitor(varnish.url, headers).open(path);
      return [
        textsIn(reply),
        reply.headers.get('x-cache'),
        reply.headers.get('cache-control')!.split(',')[0],
      ];
    };
    const { id } = await audiences.node({ id: key });
    const forged = {
      'x-coppice-group': id,
      'x-coppice-url': '/same',
      'surrogate-capability': 'none',
    };
    expect(await ask('/page', forged)).toEqual(['', 'MISS', 'private']);
    expect(await ask('/page', { 'user-agent': PHONE, 'x-coppice-group': '-' })).toEqual([
      'phone',
      'MISS',
      'private',
    ]);
    expect(await ask('/page', { 'user-agent': `${PHONE} Other` })).toEqual([
      'phone',
      'HIT',
      'private',
    ]);
    expect(await ask('/page', { 'user-agent': FIREFOX })).toEqual(['', 'HIT', 'private']);
    expect(await ask('/same', { 'user-agent': PHONE })).toEqual(['', 'MISS', 'public']);
    expect(await ask('/same', { 'user-agent': FIREFOX })).toEqual(['', 'HIT', 'public']);
    expect((await visitor(api.url).open()).headers.get('cache-control')).toBe('private, no-store');
  });

  it('limit blocks in the API and in search, embedded ones by the settings of Sulu too', async () => {
    const key = await group('phone', [{ type: 'device', value: 'smartphone' }]);
    const later = await block('embargoed', { from: '2999-01-01T00:00:00Z' });
    const quote = (text: string, settings: Json) => ({
      type: 'quote',
      text: `[${text}]`,
      settings,
    });
    const everyDay = ['monday', 'tuesday', 'wednesday', 'thursday', 'friday', 'saturday', 'sunday'];
    const parts = [
      quote('grouped', { target_groups_enabled: true, target_groups: [key] }),
      quote('embargoed', {
        schedules_enabled: true,
        schedules: [{ type: 'fixed', start: '2999-01-01T00:00:00' }],
      }),
      quote('weekly', { schedules_enabled: true, schedules: [{ type: 'weekly', days: everyDay }] }),
    ];
    await site.republish(page, { type: 'article', fields: { lead: 'A', parts } });
    await settled();
    const named = await api.get(`${site.pagePath('/page')}&_group=${key}`);
    expect([textsIn(named), named.body.audience.group, named.headers.get('cache-control')]).toEqual(
      ['grouped,weekly,phone', key, expect.stringMatching(/^public/)],
    );
    expect([
      textsIn(await api.get(site.pagePath('/page'), { 'user-agent': PHONE })),
      textsIn(await site.visit('/page')),
    ]).toEqual(['grouped,weekly,phone', 'weekly']);
    expect([
      textsIn(await site.read('/cursor')),
      (await site.read(`/nodes/${later.id}`)).status,
    ]).toEqual(['weekly', 404]);
    expect((await site.get(`/api/search?site=${site.key}&q=embargoed`)).body.total).toBe(0);
    const bad = { rules: [{ conditions: [{ type: 'weather', value: 'rain' }] }] };
    expect(refusal(await audiences.admin('POST', '/nodes', { title: 'Bad', fields: bad }))).toEqual(
      [400, 'fields.rules.0.conditions.0.type'],
    );
  });

  it('limit a feed to a group or a time, in HTML and in the API', async () => {
    const key = await group('phone', [{ type: 'device', value: 'smartphone' }]);
    const folder = await site.page('Folder');
    const displays = { oak: { groups: [key] }, elm: { from: '2999-01-01T00:00:00Z' } };
    for (const [tag, display] of Object.entries(displays)) {
      await site.page(`[${tag}]`, folder, { type: 'article', tags: [tag], fields: { lead: 'A' } });
      await site.page('Feed', page, { type: 'feed', tags: [tag], fields: { display } });
    }
    await settled();
    for (const path of [site.pagePath('/page'), `/page?site=${site.key}`]) {
      const [onPhone, elsewhere] = [
        await api.get(path, { 'user-agent': PHONE }),
        await api.get(path),
      ];
      // The JSON of an article has its title more than once.
      const shown = [...new Set(textsIn(onPhone).split(','))];
      expect([shown, textsIn(elsewhere)]).toEqual([['phone', 'oak'], '']);
    }
  });

  it('has a form sent once, also from another site', async () => {
    await group('Entering', [{ type: 'referrer', value: 'news.example' }]);
    await settled();
    const { status, headers } = await http(`${varnish.url}/page?site=${site.key}`, {
      method: 'POST',
      body: new URLSearchParams({ name: 'Ann' }),
      headers: { referer: 'https://news.example/' },
    });
    expect([status, headers.getSetCookie().length]).toEqual([404, 2]);
  });

  it('has fragments cached apart by ESI', async () => {
    const headline = await site.page('Old news', page, { key: 'headline', visible: false });
    await site.page('Sampler', await site.page('Folder'), { type: 'sampler' });
    await settled();
    const open = () => varnish.get(`/folder/sampler?site=${site.key}`);
    expect((await open()).text).toContain('fragment: News for A&amp;B: Old news');
    await site.republish(headline, { title: 'New news' });
    await eventually(async () =>
      expect(await open()).toMatchObject({ hit: true, text: expect.stringContaining('New news') }),
    );
    expect((await api.get(`/_coppice/fragment?site=${site.key}&name=../account`)).status).toBe(404);
  });

  it('count visits behind a proxy by page, referrer and variant, with no cookie', async () => {
    const key = unique('test');
    await audiences.draft('Test', {
      type: 'ab_test',
      key,
      fields: { site: site.key, variants: [{ key: 'a' }, { key: 'b' }] },
    });
    const draft = await site.draft('Draft');
    await settled();
    const browser = visitor(varnish.url);
    const hits = [
      { referrer: 'https://news.example/private/path?me=1', variants: { [key]: 'a' } },
      { referrer: 'https://news.example/', variants: { [key]: 'invented' } },
      { referrer: `${varnish.url}/`, page: site.rootId, variants: { [key]: 'a' } },
    ];
    for (const hit of hits) expect((await browser.hit(hit)).status).toBe(204);
    expect([(await browser.hit({ page: draft.id })).status, browser.cookies.size]).toEqual([
      404, 0,
    ]);

    const counts = async (by: string) =>
      succeeded(await site.admin('GET', `/visits?by=${by}`))._embedded.visits.map(
        ({ title, value, count }: Json) => [title ?? value, count],
      );
    await eventually(async () =>
      expect(await counts('page')).toEqual([
        ['Page', 2],
        ['Home', 1],
      ]),
    );
    expect([await counts('referrer'), await counts('variant')]).toEqual([
      [
        ['news.example', 2],
        ['', 1],
      ],
      [[`${key}:a`, 2]],
    ]);
    expect(
      (await (await editorOf(await api.site())).user.in(site).admin('GET', '/visits')).status,
    ).toBe(403);
  });
});

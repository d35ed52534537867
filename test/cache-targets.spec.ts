import { Webhook } from 'standardwebhooks';
import { protect } from './support/accounts.js';
import { type Json, type Site, eventually, succeeded, wideCsv } from './support/api.js';
import { sharedPlatforms } from './support/platform.js';
import { type Received, startReceiver } from './support/receiver.js';

const TOKEN = 'the-api-token';

/** Each as its documentation has it: the header that it reads, and what it takes in one purge. */
const PROXIES: Record<string, Json> = {
  fastly: {
    settings: { serviceId: 'Svc1', token: TOKEN },
    header: ['surrogate-key', ' '],
    accepts: ({ method, path, headers, body }: Received) =>
      `${method} ${path} ${headers['fastly-key']}` === `POST /service/Svc1/purge ${TOKEN}` &&
      body.surrogate_keys.length <= 256,
    tagsIn: ({ body }: Received) => body.surrogate_keys,
  },
  cloudflare: {
    settings: { zoneId: 'z1', token: TOKEN, plan: 'pro' },
    header: ['cache-tag', ','],
    accepts: ({ method, path, headers, body }: Received) =>
      `${method} ${path} ${headers.authorization}` ===
        `POST /client/v4/zones/z1/purge_cache Bearer ${TOKEN}` && body.tags.length <= 100,
    tagsIn: ({ body }: Received) => body.tags,
  },
  souin: {
    settings: {},
    header: ['cache-groups', ', '],
    accepts: ({ method, path, headers }: Received) =>
      `${method} ${path}` === 'PURGE /souin-api/souin' && headers['surrogate-key'].length < 8000,
    tagsIn: ({ headers }: Received) => headers['surrogate-key'].split(', '),
  },
};

describe.each(sharedPlatforms('cluster'))('cache targets ($mode)', (platform) => {
  const { api } = platform;
  let site: Site;
  const cleanUps: (() => unknown)[] = [];
  beforeEach(async () => {
    site = await api.site();
    await site.read();
  });
  afterEach(async () => {
    for (const cleanUp of cleanUps.splice(0)) await cleanUp();
  });

  async function target(kind: string, more: Json = {}) {
    const { settings, accepts, tagsIn } = PROXIES[kind] ?? {
      accepts: () => true,
      tagsIn: ({ body }: Received) => body.data.tags,
    };
    const receiver = await startReceiver((request) => [accepts(request) ? 200 : 400]);
    const answer = succeeded(
      await api.admin('POST', '/cache-targets', { kind, url: receiver.url, ...settings, ...more }),
    );
    cleanUps.push(() => api.admin('DELETE', `/cache-targets/${answer.id}`), receiver.stop);
    const purged = (): string[] =>
      receiver.requests.filter(({ status }) => status === 200).flatMap(tagsIn);
    const got = (tag: string) => eventually(() => expect(purged()).toContain(tag));
    return { ...answer, receiver, purged, got };
  }
  const bodyTag = ({ id }: Json) => `b.${id.slice(-10)}.en`;

  it.each(Object.keys(PROXIES))(
    '%s gets the tags that its header had, within its limits',
    async (kind) => {
      const [name, separator] = PROXIES[kind].header;
      const [page, sibling] = [await site.page('Page'), await site.page('Sibling')];
      await site.read();
      const tagsOf = async (path: string) =>
        (await api.get(site.pagePath(path))).headers.get(name)!.split(separator);
      // What it has kept before it became a target goes with the first purge.
      expect(await tagsOf('/page')).toContain('coppice');
      const { receiver, purged, got, lastError } = await target(kind);
      expect([lastError, purged()[0]]).toEqual([null, 'coppice']);

      await site.republish(sibling, { fields: { content: 'Settled' } });
      await got(bodyTag(sibling));
      receiver.requests.length = 0;
      const tags = [await tagsOf('/page'), await tagsOf('/sibling')];
      await site.republish(page, { fields: { content: 'New' } });
      await got(bodyTag(page));
      expect(tags.map((all) => all.some((tag) => purged().includes(tag)))).toEqual([true, false]);

      await site.import(wideCsv(80));
      await got(bodyTag(await site.node({ id: 'n79' })));
      expect(receiver.requests.filter(({ status }) => status !== 200)).toEqual([]);
      expect((await api.admin('GET', '/cache-targets')).text).not.toContain(TOKEN);
    },
  );

  it('heeds Retry-After and a refusal within a 200, and keeps to its rate', async () => {
    const { receiver, got } = await target('cloudflare', { requestsPerMinute: 120 });
    const answers: Json[] = [
      [429, { 'retry-after': '2' }],
      [200, {}, '{"success": false}'],
    ];
    receiver.answer = () => answers.shift() ?? [200];
    receiver.requests.length = 0;
    const pages = [];
    for (let n = 0; n < 20; n++) pages.push(await site.page(`Page ${n}`));
    await eventually(() => expect(receiver.requests.length).toBeGreaterThan(2));
    const times = receiver.requests.map(({ at }) => at);
    receiver.requests.splice(0, 2);
    for (const page of pages) await got(bodyTag(page));

    expect(times[1] - times[0]).toBeGreaterThanOrEqual(2000);
    expect(receiver.requests.length).toBeLessThanOrEqual(
      (receiver.requests.at(-1)!.at - times[0]) / 500,
    );
  });

  it('marks as stale at Fastly, unless something is withdrawn', async () => {
    const page = await site.page('Page');
    const { receiver, got } = await target('fastly', { soft: true });
    const softness = async (change: () => Promise<Json>) => {
      await got(bodyTag(await site.page('Marker', undefined, { slug: null })));
      receiver.requests.length = 0;
      await change();
      await got(bodyTag(page));
      return receiver.requests.find(({ text }) => text.includes(bodyTag(page)))!.headers[
        'fastly-soft-purge'
      ];
    };
    expect(await softness(() => site.republish(page, { fields: { content: 'New' } }))).toBe('1');
    expect(await softness(() => protect(site, page))).toBeUndefined();
  });

  it('tells a front end the tags and the public URLs that have changed, signed', async () => {
    const parent = await site.page('Parent');
    const page = await site.page('Old', parent);
    await site.republish(page, { title: 'Alt' }, 'de');
    const closed = await site.page('Closed');
    await protect(site, closed);
    const { receiver, secret, got } = await target('webhook', { site: site.key });
    await got(bodyTag(await site.page('Marker')));
    receiver.requests.length = 0;

    await site.republish(closed, { slug: 'secret' });
    await (await api.site()).page('Elsewhere');
    await site.republish(page, { slug: 'größe' });
    await got(bodyTag(page));
    const urls = receiver.requests.flatMap(
      ({ text, headers }) => (new Webhook(secret).verify(text, headers) as Json).data.urls,
    );
    expect(urls.sort()).toEqual(['/parent/gr%C3%B6%C3%9Fe', '/parent/old']);
    expect((await api.admin('GET', '/cache-targets')).text).not.toContain(secret);
  });

  it('makes one purge of the tree of a large import', async () => {
    const { purged, got } = await target('souin');
    await got(bodyTag(await site.page('Before')));
    const before = purged().length;
    await site.import(wideCsv(3000));
    await eventually(() => expect(purged().slice(before)).toContain(`t.${site.key}`));
    await got(bodyTag(await site.page('After')));
    // Its six steps would each be one. A pause or the turn of a minute can split them.
    expect(
      purged()
        .slice(before)
        .filter((tag) => tag === `t.${site.key}`).length,
    ).toBeLessThanOrEqual(3);
  });
});

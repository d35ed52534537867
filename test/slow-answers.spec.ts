import { once } from 'node:events';
import { rmSync, writeFileSync } from 'node:fs';
import { type IncomingMessage, createServer, request } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { freePort } from '#local-stack';
import { protect } from './support/accounts.js';
import { type Site, eventually, refusal, succeeded } from './support/api.js';
import { RunningPlatform, scratchFolder } from './support/platform.js';
import { startReceiver } from './support/receiver.js';
import { copyOf, withRedis } from './support/redis.js';
import { startVarnish } from './support/varnish.js';

describe('a platform behind Varnish that allows no private targets, trusts no proxy and has no browser', () => {
  const folder = scratchFolder();
  let platform: RunningPlatform;
  let varnish: Awaited<ReturnType<typeof startVarnish>>;
  let receiver: Awaited<ReturnType<typeof startReceiver>>;
  let site: Site;

  /** Stands between Varnish and the gateway, and can hold an answer back or fail. */
  let between: (pass: () => void, fail: () => void) => void;
  const relay = createServer((asked, response) => {
    request(platform.api.url + asked.url, { headers: asked.headers }, (answer) =>
      between(
        () => answer.pipe(response.writeHead(answer.statusCode!, answer.headers)),
        () => (answer.resume(), response.writeHead(503).end('Away')),
      ),
    ).end();
  });

  beforeAll(async () => {
    between = (pass) => pass();
    writeFileSync(
      join(folder, 'coppice.config.ts'),
      `import { existsSync, writeFileSync } from 'node:fs';
      const go = ${JSON.stringify(join(folder, 'go'))};
      async function wait() {
        console.log('Waiting for go');
        while (!existsSync(go)) await new Promise((resolve) => setTimeout(resolve, 20));
      }
      export default {
        types: [
          ...['slow', 'greedy', 'huge'].map((key) => ({ key, fields: {} })),
          { key: 'brief', cacheLifetime: 1, fields: {} },
        ],
        routes: { print: { path: '/print', template: 'errors/bare.html.twig', pdf: true } },
        serializers: {
          slow: async (_, { find }) => (await wait(), { news: (await find('news'))?.title ?? null }),
          greedy: async (_, { list }) => (await list({ types: ['page'] }), wait()),
          huge: () => ({ text: 'x'.repeat(40e6) }),
        },
      };`,
    );
    const port = await freePort();
    const env = {
      COPPICE_VARNISH_URL: `http://127.0.0.1:${port}`,
      COPPICE_HOOK_TIMEOUT_MS: '60000',
      COPPICE_MAX_BUFFERED_BYTES: '1000000',
    };
    receiver = await startReceiver();
    // A webhook from the time when they were allowed.
    platform = await RunningPlatform.start('embedded', { folder, env });
    succeeded(
      await platform.api.admin('POST', '/webhooks', {
        url: receiver.url.replace('127.0.0.1', 'localhost'),
        enabled: false,
      }),
    );
    succeeded(await platform.api.admin('POST', '/webhooks', { url: receiver.url, enabled: false }));
    await platform.stop();
    platform = await RunningPlatform.start('embedded', {
      folder,
      env: {
        ...env,
        COPPICE_ALLOW_PRIVATE_TARGETS: 'false',
        COPPICE_TRUSTED_PROXIES: 'none',
        COPPICE_CHROMIUM: join(folder, 'none'),
      },
    });
    await once(relay.listen(0, '127.0.0.1'), 'listening');
    varnish = await startVarnish(`http://127.0.0.1:${(relay.address() as AddressInfo).port}`, port);
    site = await platform.api.site();
  });
  afterAll(async () => {
    await varnish.stop();
    relay.close().closeAllConnections();
    receiver.stop();
    await platform.remove();
  });

  /** Renames a page, and resolves when the first purge of that has reached Varnish. */
  async function renamed(page: { id: string }, title: string) {
    const witness = `/api/trees/${site.key}?format=text`;
    await eventually(async () => expect((await varnish.get(witness)).hit).toBe(true));
    await site.republish(page, { title });
    await eventually(async () => expect((await varnish.get(witness)).text).toContain(title));
  }

  it('does not keep an answer that was on its way during a publish', async () => {
    const page = await site.page('Held');
    await site.read();
    const release = await new Promise<() => void>((held) => {
      between = (pass) => ((between = (next) => next()), held(pass));
      void varnish.get(site.pagePath('/held'));
    });
    await renamed(page, 'Released');
    release();
    await eventually(async () =>
      expect((await varnish.get(site.pagePath('/held'))).body.item.title).toBe('Released'),
    );
  });

  it('lets no cache keep an answer that a publish has overtaken while it was being made', async () => {
    const page = await site.page('Slow', undefined, { type: 'slow' });
    await site.read();
    const began = Date.now();
    const answer = platform.api.get(site.pagePath('/slow'));
    await eventually(() => expect(platform.output).toContain('Waiting for go'));
    await renamed(page, 'Quick');
    await eventually(() => expect(Date.now() - began).toBeGreaterThan(1000));
    writeFileSync(join(folder, 'go'), '');
    const { body, headers } = await answer;
    expect([body.item.title, headers.get('cache-control')]).toEqual(['Slow', 'no-store']);
  });

  /** Gives the answers to requests that waited in the project's code while `meanwhile` ran. */
  async function heldDuring(paths: string[], meanwhile: () => Promise<unknown>) {
    rmSync(join(folder, 'go'), { force: true });
    platform.output = '';
    const answers = Promise.all(paths.map((path) => platform.api.get(path)));
    await eventually(() =>
      expect(platform.output.match(/Waiting for go/g)).toHaveLength(paths.length),
    );
    await meanwhile().finally(() => writeFileSync(join(folder, 'go'), ''));
    return answers;
  }

  it.each([
    ['public', 'News'],
    ['protected first', null],
  ])('has, of a page that is published while it is made and is %s: %s', async (kind, shown) => {
    const own = await platform.api.site();
    await own.page('Slow', undefined, { type: 'slow' });
    const news = succeeded(await own.admin('POST', '/nodes', { title: 'News', key: 'news' }));
    await own.read();
    const [answer] = await heldDuring([own.pagePath('/slow')], async () => {
      if (kind !== 'public') await protect(own, news);
      await own.do(news, 'publish');
      await own.read();
    });
    expect(succeeded(answer).item.news).toBe(shown);
  });

  it('does not finish an answer from an older copy of Redis', async () => {
    const own = await platform.api.site();
    await own.page('Slow', undefined, { type: 'slow' });
    const news = await own.page('News', undefined, { key: 'news' });
    await own.read();
    const [answer] = await withRedis(platform, async (redis) => {
      const putBack = await copyOf(redis);
      await own.do(news, 'unpublish');
      await own.read();
      return heldDuring([own.pagePath('/slow')], putBack);
    });
    // The projector may have mended Redis before the read.
    expect([503, null]).toContain(answer.status === 200 ? answer.body.item.news : answer.status);
    await eventually(async () => expect(await own.urls()).toEqual(['/', '/slow']));
    await eventually(async () => succeeded(await platform.api.get('/health/ready')));
  });

  it('makes two large reads at once, refuses one that waits too long, and serves small ones', async () => {
    const own = await platform.api.site();
    await own.page('Greedy', undefined, { type: 'greedy' });
    for (const title of 'ABC')
      await own.page(title, undefined, { fields: { content: 'x'.repeat(800_000) } });
    await own.read();
    const large = `/api/trees/${own.key}/nodes?type=page`;
    const greedy = [1, 2].map((n) => `${own.pagePath('/greedy')}&n=${n}`);
    await heldDuring(greedy, async () => {
      succeeded(await platform.api.get(own.pagePath('/a')));
      expect(await platform.api.get(large)).toMatchObject({
        status: 503,
        body: { detail: expect.stringContaining('large reads') },
      });
    });
    expect(succeeded(await platform.api.get(large)).total).toBeGreaterThanOrEqual(3);
  }, 60_000);

  it('refuses large answers while it holds too much for clients who do not read', async () => {
    await site.page('Huge', undefined, { type: 'huge' });
    await site.read();
    const ask = async (n: number) => {
      const asking = request(`${platform.api.url}${site.pagePath('/huge')}&n=${n}`).end();
      return ((await once(asking, 'response')) as IncomingMessage[])[0];
    };
    const [unread, refused] = [await ask(1), await ask(2)];
    expect([unread.statusCode, refused.resume().statusCode]).toEqual([200, 503]);
    succeeded(await site.read());
    unread.destroy();
    await eventually(async () => expect((await ask(2)).destroy().statusCode).toBe(200));
  });

  it('serves an expired page while the gateway fails, and else its error', async () => {
    await site.page('Brief', undefined, { type: 'brief' });
    const path = site.pagePath('/brief');
    await eventually(async () => succeeded(await varnish.get(path)));
    between = (_, fail) => fail();
    try {
      // The last purge may still come, so the page is fetched again until it has stayed.
      await eventually(async () => {
        const { status, headers } = await varnish.get(path);
        if (status !== 200) {
          between = (pass) => ((between = (_, fail) => fail()), pass());
          await varnish.get(path);
        }
        expect([status, Number(headers.get('age')) > 2]).toEqual([200, true]);
      });
      expect(await varnish.get('/never-cached')).toMatchObject({ status: 503, text: 'Away' });
    } finally {
      between = (pass) => pass();
    }
  });

  it('believes no proxy that it was not told to trust', async () => {
    const headers = { 'x-forwarded-host': 'evil.example', 'x-forwarded-proto': 'https' };
    expect((await site.get('/', headers)).text).toContain(
      `rel="canonical" href="${platform.api.url}/"`,
    );
  });

  it('says that a PDF needs a browser', async () => {
    expect(await site.get('/print')).toMatchObject({
      status: 501,
      text: expect.stringContaining('COPPICE_CHROMIUM'),
    });
  });

  it('refuses a destination on loopback when it is added, and when it is called', async () => {
    const { api } = platform;
    for (const url of [receiver.url, receiver.url.replace('127.0.0.1', 'localhost')]) {
      expect(refusal(await api.admin('POST', '/webhooks', { url }))).toEqual([400, 'url']);
      expect(refusal(await api.admin('POST', '/cache-targets', { kind: 'webhook', url }))).toEqual([
        400,
        'url',
      ]);
    }
    const { webhooks } = succeeded(await api.admin('GET', '/webhooks'))._embedded;
    expect(webhooks).toHaveLength(2);
    for (const { id } of webhooks)
      expect(
        succeeded(await api.admin('POST', `/webhooks/${id}/ping`)).attempts[0].error,
      ).toContain('COPPICE_ALLOW_PRIVATE_TARGETS');
    expect(receiver.requests).toEqual([]);
  });
});

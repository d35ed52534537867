import { once } from 'node:events';
import { rmSync, writeFileSync } from 'node:fs';
import { createServer, request } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { freePort } from '#local-stack';
import { protect } from './support/accounts.js';
import { type Site, eventually, refusal, succeeded } from './support/api.js';
import { RunningPlatform, scratchFolder } from './support/platform.js';
import { startReceiver } from './support/receiver.js';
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
      export default {
        types: [{ key: 'slow', fields: {} }, { key: 'brief', cacheLifetime: 1, fields: {} }],
        routes: { print: { path: '/print', template: 'errors/bare.html.twig', pdf: true } },
        serializers: {
          async slow() {
            console.log('Waiting for go');
            while (!existsSync(go)) await new Promise((resolve) => setTimeout(resolve, 20));
          },
        },
      };`,
    );
    const port = await freePort();
    const env = {
      COPPICE_VARNISH_URL: `http://127.0.0.1:${port}`,
      COPPICE_HOOK_TIMEOUT_MS: '60000',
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

  it('makes an answer again if its page was protected meanwhile', async () => {
    const page = await site.page('Overtaken', undefined, { type: 'slow' });
    await site.read();
    rmSync(join(folder, 'go'));
    platform.output = '';
    const answer = platform.api.get(site.pagePath('/overtaken'));
    await eventually(() => expect(platform.output).toContain('Waiting for go'));
    await protect(site, page);
    writeFileSync(join(folder, 'go'), '');
    expect((await answer).status).toBe(401);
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

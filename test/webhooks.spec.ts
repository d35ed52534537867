import { Webhook } from 'standardwebhooks';
import { protect } from './support/accounts.js';
import { type Json, type Site, eventually, succeeded } from './support/api.js';
import { sharedPlatforms } from './support/platform.js';
import { type Received, startReceiver } from './support/receiver.js';

describe.each(sharedPlatforms('cluster'))('webhooks ($mode)', (platform) => {
  const { api } = platform;
  let site: Site;
  const cleanUps: (() => unknown)[] = [];
  beforeEach(async () => {
    site = await api.site();
  });
  afterEach(async () => {
    for (const cleanUp of cleanUps.splice(0)) await cleanUp();
  });

  async function webhook(more: Json = {}) {
    const receiver = await startReceiver();
    const made = succeeded(
      await api.admin('POST', '/webhooks', { url: receiver.url, trees: [site.key], ...more }),
    );
    const admin = async (method: string, path = '', body?: Json) =>
      succeeded(await api.admin(method, `/webhooks/${made.id}${path}`, body));
    cleanUps.push(() => admin('DELETE'), receiver.stop);
    /** The nth request, counted from 1. */
    const request = (n: number) =>
      eventually(
        () => (
          expect(receiver.requests.length).toBeGreaterThanOrEqual(n),
          receiver.requests[n - 1]
        ),
      );
    const log = async () => (await admin('GET', '/deliveries'))._embedded.deliveries;
    return { secret: made.secret as string, receiver, admin, request, log };
  }
  const verified = (secret: string, { text, headers }: Received): Json =>
    new Webhook(secret).verify(text, headers);

  it('tell of each change once it can be read, and of no draft', async () => {
    const parent = await site.page('Parent');
    const { secret, request, receiver } = await webhook();
    const narrow = await webhook({ events: ['node.moved'] });
    await (await api.site()).page('Elsewhere');
    const page = await site.draft('Page');
    await site.do(page, 'publish');
    const first = verified(secret, await request(1));
    expect(first).toMatchObject({
      type: 'node.published',
      data: {
        tree: site.key,
        nodeId: page.id,
        locale: 'en',
        node: { title: 'Page', url: '/page' },
      },
    });
    expect((await api.get(site.pagePath('/page'))).status).toBe(200);

    await site.save(page, { title: 'Unpublished words' });
    await site.delete(await site.draft('Unpublished too'));
    await site.save(page, { tags: ['a'] });
    await site.do(page, 'move', { parentId: parent.id });
    await site.do(page, 'unpublish');
    await site.delete(parent);
    succeeded(await site.admin('PUT', '', { name: 'Renamed' }));
    await request(6);
    const types = receiver.requests.map(({ body }) => body.type);
    expect(types).toEqual([
      'node.published',
      'node.updated',
      'node.moved',
      'node.unpublished',
      'node.deleted',
      'tree.changed',
    ]);
    expect(receiver.requests.map(({ text }) => text).join()).not.toContain('Unpublished');
    await narrow.request(1);
    expect(narrow.receiver.requests.map(({ body }) => body.type)).toEqual(['node.moved']);
  });

  it('hold nothing protected, not even in a redelivery of what was public', async () => {
    const { request, admin } = await webhook();
    const page = await site.page('Secret');
    const { headers } = await request(1);
    await protect(site, page);
    expect((await request(2)).body).toMatchObject({
      type: 'realm.changed',
      data: { nodeId: page.id, node: null },
    });
    await site.page('Secret below', page);
    await admin('POST', `/deliveries/${headers['webhook-id']}/redeliver`);
    const later = [await request(3), await request(4)];
    expect(later.map(({ headers }) => headers['webhook-id'])).toContain(headers['webhook-id']);
    expect(later.map(({ text }) => text).join()).not.toMatch(/secret/i);
  });

  it('are tried again under one id, after a time-out too, without holding up another', async () => {
    const [flaky, sound] = [await webhook(), await webhook()];
    const answers: Json[] = ['hang', [503, { 'retry-after': '1' }]];
    flaky.receiver.answer = () => answers.shift() ?? [204];
    await site.page('Page');
    await flaky.request(1);
    await site.page('Another');
    await sound.request(2);
    await eventually(async () =>
      expect((await flaky.log()).map(({ state }: Json) => state)).toEqual([
        'delivered',
        'delivered',
      ]),
    );
    const log = await flaky.log();
    expect(
      log
        .flatMap(({ attempts }: Json) => attempts.map(({ error }: Json) => error))
        .filter(Boolean)
        .sort(),
    ).toEqual(['It answered 503', 'No answer within 2 s']);
    const { requests } = flaky.receiver;
    expect(new Set(requests.map(({ headers }) => headers['webhook-id']))).toEqual(
      new Set(log.map(({ id }: Json) => id)),
    );
    expect(requests[2].at - requests[1].at).toBeGreaterThanOrEqual(1000);
  });

  it('follow no redirect, and are disabled by 410 until someone enables them', async () => {
    const { receiver, admin, request } = await webhook();
    receiver.answer = () => [307, { location: `${receiver.url}/elsewhere` }];
    expect(await admin('POST', '/ping')).toMatchObject({
      type: 'ping',
      state: 'failed',
      attempts: [{ status: 307 }],
    });
    receiver.answer = () => [410];
    await site.page('Refused');
    await eventually(async () =>
      expect(await admin('GET')).toMatchObject({ enabled: false, lastError: 'It answered 410' }),
    );

    receiver.answer = () => [200];
    await admin('PUT', '', { ...(await admin('GET')), enabled: true });
    await site.page('Welcome');
    expect((await request(3)).body.data.node.title).toBe('Welcome');
    expect(receiver.requests.map(({ path }) => path)).toEqual(['/', '/', '/']);
  });

  it('are signed by the old secret too for a while, and never show one again', async () => {
    const { secret, admin, request } = await webhook();
    const second = (await admin('POST', '/secret')).secret;
    await admin('POST', '/ping');
    for (const each of [secret, second]) expect(verified(each, await request(1)).type).toBe('ping');

    const third = (await admin('POST', '/secret', { overlapHours: 0 })).secret;
    await admin('POST', '/ping');
    const last = await request(2);
    expect(verified(third, last).type).toBe('ping');
    expect(() => verified(second, last)).toThrow('No matching signature');
    for (const path of ['/webhooks', '/audit?resource=webhook'])
      expect((await api.admin('GET', path)).text).not.toContain('whsec_');
  });
});

import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { type LocalStack, type ServerName, startStack } from '#local-stack';
import { Mongo, collectionOf } from '#platform';
import { protect } from './support/accounts.js';
import { type Json, type Site, eventually, http, succeeded, wideCsv } from './support/api.js';
import { eventsOf, withLog } from './support/event-log.js';
import { RunningPlatform, isAlive, scratchFolder } from './support/platform.js';
import { startReceiver } from './support/receiver.js';
import { flush, withRedis } from './support/redis.js';

describe('a cluster whose servers fail', () => {
  const folder = scratchFolder();
  let stack: LocalStack;
  let platform: RunningPlatform;
  let site: Site;

  const without = async (names: ServerName[], work: () => Promise<void>) => {
    for (const name of names) await stack.server(name).stop();
    await work().finally(() => Promise.all(names.map((name) => stack.server(name).start())));
  };
  const readiness = async (service: string) =>
    (await http(`${platform.server.services[service].url}/health/ready`)).status;
  const flushRedis = () => withRedis({ stack }, flush);

  beforeAll(async () => {
    stack = await startStack({
      dataDir: join(folder, 'servers'),
      servers: ['mongodb', 'redis', 'kafka'],
      env: {},
    });
    platform = await RunningPlatform.start('cluster', {
      folder,
      env: { ...stack.env, COPPICE_STALL_SECONDS: '3', COPPICE_ALLOW_PRIVATE_TARGETS: 'true' },
    });
    site = await platform.api.site();
    await site.import(wideCsv(1200));
    await site.do({ id: 'n0' }, 'move', { parentId: 'n1099' });
    await protect(site, { id: 'n3' });
    await site.read();
  });
  afterAll(async () => {
    await platform.stop();
    await stack.stop();
    await platform.remove();
  });

  it('takes writes while Kafka is down, and serves them once it is back', async () => {
    await without(['kafka'], async () => {
      for (const title of ['One', 'Two', 'Three']) await site.page(title);
      await eventually(async () => expect(await readiness('tree')).toBe(503));
      expect((await site.api.get(site.pagePath('/node-1'))).status).toBe(200);
    });
    expect((await eventually(() => site.urls())).slice(-3)).toEqual(['/one', '/two', '/three']);
    await eventually(async () => expect(await readiness('tree')).toBe(200));
  });

  it('serves pages, menus and trees with nothing but Redis', async () => {
    const { gateway, ...others } = platform.server.services;
    const pids = Object.values<{ pid: number }>(others).map(({ pid }) => pid);
    await without(['mongodb', 'kafka'], async () => {
      for (const pid of pids) process.kill(pid, 'SIGSTOP');
      try {
        for (const path of [
          site.pagePath('/node-2'),
          '/api/common_content',
          `/api/trees/${site.key}?depth=2`,
          '/health/ready',
        ]) {
          expect((await http(gateway.url + path)).status).toBe(200);
        }
        const opened = await http(`${gateway.url + site.pagePath('/node-3')}&password=sesame`);
        expect(opened.status).toBe(200);
      } finally {
        for (const pid of pids) process.kill(pid, 'SIGCONT');
      }
    });
    await eventually(() => site.page('After', undefined, { slug: null }));
    await eventually(async () => succeeded(await site.visit('/after')));
  });

  it('rebuilds from Kafka alone', async () => {
    const before = (await site.read()).text;
    await without(['mongodb'], async () => {
      expect((await site.admin('POST', '/nodes', { title: 'Refused' })).status).toBe(503);
      expect((await platform.run('rebuild')).stdout).toMatch(new RegExp(`^Rebuilt: .*${site.key}`));
      await flushRedis();
      await eventually(async () => expect((await site.read()).text).toBe(before));
      expect((await site.visit('/node-3')).status).toBe(401);
    });
  });

  it('answers 503 while Redis is down, and goes on after it', async () => {
    await without(['redis'], async () => {
      expect((await site.api.get(site.pagePath('/node-1'))).status).toBe(503);
      expect(await platform.run('status')).toMatchObject({
        code: 1,
        stdout: expect.stringMatching(/gateway +not ready: redis\./),
      });
      expect((await site.admin('POST', '/nodes', { title: 'Refused' })).status).toBe(503);
    });
    await eventually(() => site.page('Returned'));
    await eventually(async () => expect((await site.urls()).at(-1)).toBe('/returned'));
  });

  it('loses no purge and no webhook to a cache service that is killed, nor to a lost Redis', async () => {
    const receiver = await startReceiver();
    const { api } = site;
    succeeded(await api.admin('POST', '/cache-targets', { kind: 'varnish', url: receiver.url }));
    succeeded(
      await api.admin('POST', '/webhooks', { url: receiver.url, events: ['node.published'] }),
    );
    const arrived = () =>
      receiver.requests
        .filter(({ status }) => status === 200)
        .map(({ headers, text }) => headers.xkey ?? text)
        .join();
    try {
      receiver.answer = () => [503];
      const before = await site.page('Unpurged');
      await eventually(() =>
        expect(receiver.requests.map(({ text }) => text).join()).toContain(before.id),
      );
      process.kill(platform.server.services.cache.pid, 'SIGKILL');
      const meanwhile = await site.page('Unheard');
      receiver.answer = () => [200];
      for (const { id } of [before, meanwhile])
        for (const part of [id, `b.${id.slice(-10)}.en`])
          await eventually(() => expect(arrived()).toContain(part));

      receiver.answer = () => [503];
      const last = await site.page('Flushed');
      await site.read();
      await flushRedis();
      receiver.answer = () => [200];
      for (const part of [last.id, `t.${site.key}`])
        await eventually(() => expect(arrived()).toContain(part));
    } finally {
      for (const list of ['cache-targets', 'webhooks']) {
        const [[{ id }]] = Object.values<Json>(
          succeeded(await api.admin('GET', `/${list}`))._embedded,
        );
        await api.admin('DELETE', `/${list}/${id}`);
      }
      receiver.stop();
    }
  });

  it('tells of a node again whose event may have gone out after the lease had run out', async () => {
    const [kafka, content] = [stack.server('kafka').pid!, platform.server.services.content.pid];
    const mongo = await Mongo.connect(stack.env.MONGODB_URL);
    const leases = mongo.database('content').collection('leases');
    await site.page('Prompt');
    await eventually(async () => succeeded(await site.read('?depth=0')));
    let late: Json;
    try {
      process.kill(kafka, 'SIGSTOP');
      late = await site.page('Late');
      process.kill(content, 'SIGSTOP');
      await eventually(async () =>
        expect(await leases.countDocuments({ until: { $gt: new Date() } })).toBe(0),
      );
    } finally {
      for (const pid of [kafka, content]) process.kill(pid, 'SIGCONT');
      await mongo.close();
    }
    await withLog({ mode: 'cluster', stack }, (log) =>
      eventually(async () => {
        const events = (await eventsOf(log, site.key)).filter(({ subject }) => subject === late.id);
        expect(events.at(-1)?.data.action).toBe('republish');
      }),
    );
  });

  it('does not leave a tree locked by a process that has gone silent in a transaction', async () => {
    const mongo = await Mongo.connect(stack.env.MONGODB_URL);
    const content = mongo.database('content');
    const session = await content.startSession();
    session.startTransaction();
    await collectionOf<Json>(content, 'trees').updateOne(
      { _id: site.key },
      { $inc: { revision: 1 } },
      { session },
    );
    const reply = await site.admin('POST', '/nodes', { title: 'Unlocked' });
    await mongo.close();
    expect(reply.status).toBe(201);
  });

  it('keeps an upload while the content service is away, and gives it its node afterwards', async () => {
    const { pid } = platform.server.services.content;
    process.kill(pid, 'SIGSTOP');
    const reply = await site.api
      .admin('POST', '/media', 'Patient')
      .finally(() => process.kill(pid, 'SIGCONT'));
    expect(reply.status).toBe(202);
    await eventually(async () => expect((await site.api.get(reply.body.url)).text).toBe('Patient'));
  });

  it('deletes while the trash service is down, and has the item when it is back', async () => {
    const { pid } = platform.server.services.trash;
    process.kill(pid, 'SIGSTOP');
    let item: string;
    try {
      item = await site.delete({ id: 'n1' });
      expect((await site.visit('/node-1')).status).toBe(404);
      expect((await site.page('Node 1')).url).toBe('/node-1');
    } finally {
      process.kill(pid, 'SIGKILL');
    }
    await eventually(async () =>
      expect((await site.restore(item, { slug: 'back' })).status).toBeLessThan(300),
    );
    await eventually(async () => expect((await site.node({ id: 'n1' })).slug).toBe('back'));
  });

  it('notices a Kafka that comes back empty while it runs', async () => {
    const other = await platform.api.site();
    await other.page('Untouched');
    await other.read();
    await without(['kafka'], async () => {
      rmSync(join(folder, 'servers/kafka/data'), { recursive: true });
      await site.page('Meanwhile');
    });
    await eventually(
      () => expect(platform.output).toContain(`has lost events of \\"${other.key}\\"`),
      60_000,
    );
    await flushRedis();
    await eventually(async () => expect(await other.urls()).toEqual(['/', '/untouched']), 60_000);
    await eventually(async () => expect((await site.urls()).at(-1)).toBe('/meanwhile'));
  });

  it('republishes a tree from MongoDB', async () => {
    const before = (await site.read()).text;
    expect(await platform.run('rebuild', '--republish', '--tree', site.key)).toMatchObject({
      code: 0,
      stdout: `Rebuilt: ${site.key}\n`,
    });
    await flushRedis();
    await eventually(async () => expect((await site.read()).text).toBe(before));
  });

  it('leaves no service behind after Ctrl-C', async () => {
    const pids = Object.values<Json>(platform.server.services).map(({ pid }) => pid);
    expect([await platform.stop('SIGINT'), pids.filter(isAlive)]).toEqual([0, []]);
  });
});

import type { Redis } from 'ioredis';
import { CONTENT_TOPIC, TREE_TOPIC } from '#contracts';
import { treeKeys } from '#read-model';
import { Api, type Json, type Site, eventually, succeeded, wideCsv } from './support/api.js';
import { eventsOf, publishEvents, withLog } from './support/event-log.js';
import { sharedPlatforms } from './support/platform.js';
import { copyOf, flush, keysOf, redisOf } from './support/redis.js';

/** Asks without pause until `work` has ended, and gives each distinct answer. */
async function answersDuring(ask: () => Promise<unknown>, work: () => Promise<unknown>) {
  const answers = new Set();
  let working = true;
  const asking = (async () => {
    while (working) answers.add(await ask());
  })();
  await work().finally(() => (working = false));
  await asking;
  return [...answers];
}

describe.each(sharedPlatforms())('the read model ($mode)', (platform) => {
  const { api } = platform;
  let redis: Redis;
  let site: Site;
  beforeAll(async () => {
    redis = await redisOf(platform);
  });
  afterAll(() => redis.disconnect());
  beforeEach(async () => {
    site = await api.site();
  });
  afterEach(() => eventually(async () => succeeded(await api.get('/api/common_content'))));

  it('comes back unaided after FLUSHALL, with 503 and never a wrong 404 meanwhile', async () => {
    await site.import(wideCsv(700));
    await site.republish({ id: 'n0' }, { slug: 'renamed' });
    const other = await api.site();
    await other.page('Other');
    const before = [(await site.read()).text, (await other.read()).text];

    const statuses = await answersDuring(
      async () => (await api.get(site.pagePath('/node-0/node-10'))).status,
      async () => {
        await flush(redis);
        await eventually(async () => {
          const trees = [site, other].map(
            async ({ key }) => (await api.get(`/api/trees/${key}`)).text,
          );
          expect(await Promise.all(trees)).toEqual(before);
        });
      },
    );

    expect(statuses.filter((status) => status !== 200)).toEqual([503]);
    expect((await site.visit('/node-0/node-10')).body.redirect.location).toBe('/renamed/node-10');
    await site.page('Afterwards');
    expect((await site.visit('/afterwards')).status).toBe(200);
  });

  it('finishes an import during which Redis is flushed', async () => {
    const { id } = succeeded(await site.admin('POST', '/imports?publish=true', wideCsv(2500)));
    await eventually(async () =>
      expect((await api.admin('GET', `/jobs/${id}`)).body.progress.done).toBeGreaterThan(0),
    );
    await flush(redis);

    expect((await api.finished(`/jobs/${id}`)).report.created).toBe(2500);
    await eventually(async () => expect(await site.urls()).toHaveLength(2501));
  });

  it('notices an older copy of Redis, and does not serve what was withdrawn since', async () => {
    const node = await site.page('Withdrawn');
    const { id, token } = succeeded(await api.admin('POST', '/tokens', { name: 'Revoked' }));
    await site.read();
    const putBack = await copyOf(redis);
    await site.do(node, 'unpublish');
    await site.page('Newer');
    succeeded(await api.admin('DELETE', `/tokens/${id}`));
    await site.read();

    const statuses = await answersDuring(
      async () => (await api.get(site.pagePath('/withdrawn'))).status,
      async () => {
        await putBack();
        await eventually(async () => succeeded(await api.get(site.pagePath('/newer'))));
      },
    );

    expect(statuses).not.toContain(200);
    await eventually(async () =>
      expect((await new Api(api.url, token).admin('GET', '/trees')).status).toBe(401),
    );
  });

  it('notices the loss of a single tree', async () => {
    await site.page('Page');
    await eventually(async () =>
      expect((await site.read()).headers.get('coppice-source')).toBe('nested'),
    );
    await redis.del(Object.values(treeKeys(site.key)));
    expect(await eventually(() => site.urls())).toEqual(['/', '/page']);
  });

  it('is rebuilt beside the live data while readers and a writer go on', async () => {
    await site.import(wideCsv(1200));
    await site.read();
    const tenth = await site.node({ id: 'n10' });
    await redis.hset(
      treeKeys(site.key).bodies,
      `${tenth.id} en`,
      '{"fields":{"content":"rot"},"attributes":{}}',
    );

    let edits = 0;
    const answers = await answersDuring(
      async () => {
        await site.republish({ id: 'n5' }, { title: `Edit ${++edits}` });
        const [own, other] = [
          await site.visit('/node-5'),
          await api.get(site.pagePath('/node-1/node-20')),
        ];
        return `${own.body.item?.title === `Edit ${edits}`} ${other.status}`;
      },
      async () => expect((await platform.run('rebuild')).stdout).toContain(site.key),
    );

    expect(answers).toEqual(['true 200']);
    expect(await site.urls()).toHaveLength(1201);
    expect((await site.visit(tenth.url)).body.item.content).toBeUndefined();
    expect(await keysOf(redis, '*:build-*')).toEqual([]);
  });

  it('parks a malformed event with its reason, and applies the next', async () => {
    await site.read();
    await withLog(platform, async (log) => {
      const [created] = await eventsOf(log, site.key);
      const values = ['not JSON', JSON.stringify({ ...created, type: 'coppice.tree.changed.v9' })];
      await log.publish(
        CONTENT_TOPIC.name,
        values.map((value, n) => ({ stream: site.key, key: `${site.key}-${n}`, value })),
      );
    });
    await site.page('Next');
    expect(await site.urls()).toEqual(['/', '/next']);

    const parked = async (): Promise<Json[]> =>
      succeeded(await api.admin('GET', '/dead-letters?limit=100'))._embedded.deadLetters;
    const ours = (await parked()).filter(
      ({ key, group }) => group === 'tree' && key.startsWith(site.key),
    );
    expect(ours).toMatchObject([
      {
        group: 'tree',
        topic: 'coppice.content',
        value: 'not JSON',
        reason: expect.stringContaining('JSON'),
      },
      { reason: expect.stringContaining('event.type') },
    ]);

    expect((await api.admin('POST', `/dead-letters/${ours[0].id}/replay`)).status).toBe(204);
    expect((await api.admin('DELETE', `/dead-letters/${ours[1].id}`)).status).toBe(204);
    await eventually(async () => {
      const letters = await parked();
      for (const { id } of ours) expect(letters.map((letter) => letter.id)).not.toContain(id);
      expect(letters).toContainEqual(
        expect.objectContaining({ key: `replay:${ours[0].id}`, value: 'not JSON' }),
      );
    });
  });

  it('ignores events that come again, and purges nothing for them', async () => {
    const node = await site.page('One');
    await site.republish(node, { title: 'Two' });
    await site.read();
    await withLog(platform, async (log) => {
      await publishEvents(log, (await eventsOf(log, site.key)).slice(0, -1));
      await site.republish(node, { fields: { content: '<p>Three</p>' } });
      expect((await site.visit('/one')).body.item.title).toBe('Two');

      const last = await eventually(async () => {
        const { data } = (await eventsOf(log, site.key, TREE_TOPIC.name)).at(-1);
        expect(`${data.tree}.${data.revision}`).toBe(site.revision);
        return data;
      });
      expect(last.tags).toEqual([expect.stringMatching(/^b\./), `any.${site.key}`]);
    });
  });

  it('builds a tree from a compacted log, where children come before their parents', async () => {
    const parent = await site.page('Parent');
    await site.page('Child', parent);
    await site.republish(parent, { slug: 'renamed' });
    await site.admin('PUT', '', { name: 'Renamed' });
    await site.read();
    const copy = `${site.key}-copy`;

    await withLog(platform, async (log) => {
      const events = (await eventsOf(log, site.key)).map((event) => ({
        ...event,
        subject: `${copy}:${event.subject}`,
        data: { ...event.data, tree: copy },
      }));
      const compacted = events.filter(
        (event) => events.findLast(({ subject }) => subject === event.subject) === event,
      );
      const [root, ...rest] = compacted;
      await publishEvents(log, rest);
      await eventually(async () => expect((await api.get(`/api/trees/${copy}`)).status).toBe(503));
      await publishEvents(log, [root]);
    });

    await eventually(async () =>
      expect((await api.get(`/api/trees/${copy}`)).text).toBe((await site.read()).text),
    );
  });
});

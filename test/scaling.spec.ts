import { once } from 'node:events';
import { request } from 'node:http';
import { resolve } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { type Admin, AssignerProtocol, Kafka, logLevel } from 'kafkajs';
import { Api, type Json, Site, eventually, http, succeeded } from './support/api.js';
import { sharedCluster } from './support/platform.js';
import { type Service, serve } from './support/service.js';

const platform = sharedCluster();

describe('a cluster that grows and shrinks', () => {
  const { api } = platform;
  const added: Service[] = [];
  let kafka: Admin;

  async function add(name: string, more = {}) {
    const env = { ...platform.stack.env, SIGN_ON_PORT: platform.ports.SIGN_ON_PORT, ...more };
    const service = await serve(name, env, resolve('test/project'));
    added.push(service);
    return service;
  }

  const group = async () => (await kafka.describeGroups(['coppice-tree'])).groups[0];

  /** Waits until the projectors have these numbers of partitions. */
  const shared = (...counts: number[]) =>
    eventually(async () => {
      const { state, members } = await group();
      expect(state).toBe('Stable');
      const assignments = members.map(({ memberAssignment }) =>
        AssignerProtocol.MemberAssignment.decode(memberAssignment)!,
      );
      expect(assignments.map(({ assignment }) => assignment['coppice.content'].length)).toEqual(
        counts,
      );
    }, 90_000);

  beforeAll(async () => {
    kafka = new Kafka({
      brokers: [platform.stack.env.KAFKA_BROKERS],
      logLevel: logLevel.NOTHING,
    }).admin();
    await kafka.connect();
  });
  afterEach(async () => {
    await Promise.all(added.map((service) => service.stop()));
    expect(
      added
        .splice(0)
        .map(({ output }) => output)
        .join(),
    ).not.toContain('"level":50');
    await shared(12);
  });
  afterAll(() => kafka.disconnect());

  it('spreads 24 trees over three projectors and back, past a frozen one, and readers notice nothing', async () => {
    const pages: { site: Site; id: string; written: number; seen: number }[] = [];
    for (let n = 0; n < 24; n++) {
      const site = await api.site();
      pages.push({
        site,
        id: (await site.page('0', undefined, { slug: 'count' })).id,
        written: 0,
        seen: 0,
      });
    }
    for (const { site } of pages) await eventually(async () => succeeded(await site.read()));

    const faults: string[] = [];
    let isOver = false;
    const inTurn = async (use: (page: (typeof pages)[0]) => Promise<unknown>) => {
      for (let n = 0; !isOver; n++)
        await use(pages[n % pages.length]).then(
          () => setTimeout(15),
          (error) => faults.push(error.message),
        );
    };
    const users = [
      inTurn((page) => page.site.republish(page, { title: String(++page.written) })),
      inTurn(async (page) => {
        const count = Number(succeeded(await api.get(page.site.pagePath('/count'))).item.title);
        if (count < page.seen)
          faults.push(`${page.site.key} went back from ${page.seen} to ${count}`);
        page.seen = count;
      }),
    ];
    const everyTreeMovesOn = () => {
      const goals = pages.map(({ written }) => written + 1);
      return eventually(
        () => expect(pages.filter(({ seen }, n) => seen < goals[n])).toHaveLength(0),
        90_000,
      );
    };

    try {
      const [second, third] = await Promise.all([add('tree'), add('tree')]);
      await shared(4, 4, 4);
      await everyTreeMovesOn();

      third.signal('SIGSTOP');
      await shared(6, 6);
      await everyTreeMovesOn();
      third.signal('SIGCONT');
      await shared(4, 4, 4);
      await everyTreeMovesOn();

      expect(await Promise.all([second.stop(), third.stop()])).toEqual([0, 0]);
      // They have left, and are not waited for until their sessions run out.
      expect((await group()).members).toHaveLength(1);
      await everyTreeMovesOn();
    } finally {
      isOver = true;
      await Promise.all(users);
    }

    expect(faults).toEqual([]);
    for (const { site, written } of pages) {
      expect((await site.visit('/count')).body.item.title).toBe(String(written));
      expect(
        succeeded(await api.admin('GET', `/projection/${site.key}/differences`)).differences,
      ).toEqual([]);
    }
  }, 400_000);

  it('runs two content services and two gateways side by side, and lets a request finish at SIGTERM', async () => {
    const content = await add('content');
    const gateway = await add('gateway', { COPPICE_CONTENT_URL: content.url });
    const one = await api.site();
    const two = new Site(new Api(gateway.url, api.token), one.key, one.rootId);
    const [a, b] = [await one.page('A'), await two.page('B')];

    for (let round = 0; round < 5; round++) {
      const moves = await Promise.all([
        one.try(a, 'move', { parentId: b.id }),
        two.try(b, 'move', { parentId: a.id }),
      ]);
      expect(moves.map(({ status }) => status).sort()).toEqual([200, 409]);
      const [loser, moved] = moves[0].status === 200 ? [two, a] : [one, b];
      await loser.do(moved, 'move', { parentId: one.rootId });

      const key = { 'idempotency-key': `${one.key}-${round}` };
      const twice = await Promise.all(
        [one, two].map((site) =>
          site.admin('POST', '/nodes?action=publish', { title: `Once ${round}` }, key),
        ),
      );
      expect(succeeded(twice[0]).id).toBe(succeeded(twice[1]).id);
    }
    await Promise.all(
      [one, two].flatMap((site, n) => [1, 2, 3, 4, 5].map((k) => site.page(`Page ${n} ${k}`))),
    );
    await two.page('Last');
    one.revision = two.revision;
    const urls = await eventually(() => one.urls());
    expect([urls.length, await two.urls()]).toEqual([19, urls]);

    const headers = {
      authorization: `Bearer ${api.token}`,
      'content-type': 'application/json',
      expect: '100-continue',
    };
    const slow = request(`${content.url}/admin/api/trees/${one.key}/nodes?action=publish`, {
      method: 'POST',
      headers,
    });
    await once(slow, 'continue');
    const stopping = content.stop();
    await eventually(() => expect(http(`${content.url}/health/live`)).rejects.toThrow());
    const [answer]: Json[] = await once(slow.end('{"title": "Drained"}'), 'response');
    expect([answer.resume().statusCode, await stopping]).toEqual([201, 0]);
    await eventually(async () => expect(await one.urls()).toContain('/drained'));
  });
});

import { once } from 'node:events';
import { type ServerResponse, createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import fc from 'fast-check';
import { Webhook } from 'standardwebhooks';
import { freePort } from '#local-stack';
import { protect } from './support/accounts.js';
import { type Json, type Site, eventually, http, succeeded, wideCsv } from './support/api.js';
import { LOCALES, Model, randomCommands } from './support/model.js';
import { startNginx } from './support/nginx.js';
import { redirect, upload } from './support/own-trees.js';
import { PURGE_SECRET, sharedPlatforms } from './support/platform.js';
import { startVarnish } from './support/varnish.js';

describe.each(sharedPlatforms('embedded'))('behind Varnish ($mode)', (platform) => {
  const { api } = platform;
  let varnish: Awaited<ReturnType<typeof startVarnish>>;
  let target: Json;
  let site: Site;

  beforeAll(async () => {
    varnish = await startVarnish(api.url);
    target = succeeded(
      await api.admin('POST', '/cache-targets', { kind: 'varnish', url: varnish.url }),
    );
  });
  afterAll(async () => {
    await api.admin('DELETE', `/cache-targets/${target.id}`);
    await varnish.stop();
  });
  beforeEach(async () => {
    site = await api.site();
  });

  /** Purges come in order, so once that of a marker page has, so have all before it. */
  async function purgesDone() {
    const path = site.pagePath('/marker');
    await varnish.get(path);
    const marker = await site.page('Marker', undefined, { visible: false });
    await eventually(async () => succeeded(await varnish.get(path)));
    await site.delete(marker);
    await eventually(async () => expect((await varnish.get(path)).status).toBe(404));
  }

  async function warm(paths: string[]) {
    await purgesDone();
    for (const path of paths)
      await eventually(async () => expect((await varnish.get(path)).hit).toBe(true));
  }

  const stillCached = (paths: string[]) =>
    Promise.all(paths.map(async (path) => (await varnish.get(path)).hit));

  it('purges every page below a renamed chapter, and no other', async () => {
    await site.import(wideCsv(120));
    const urls = (await site.urls()).slice(1);
    const below = urls.filter((url) => /^\/node-0($|\/)/.test(url));
    const others = urls.filter((url) => !below.includes(url)).map((url) => site.pagePath(url));
    const renamed = (url: string) => url.replace('/node-0', '/chapter');
    await warm([...urls, ...below.map(renamed)].map((url) => site.pagePath(url)));

    await site.republish({ id: 'n0' }, { title: 'Chapter', slug: 'chapter' });
    await purgesDone();

    expect(below).toHaveLength(21);
    for (const url of below) {
      expect((await varnish.get(site.pagePath(url))).body.redirect.location).toBe(renamed(url));
      expect((await varnish.get(site.pagePath(renamed(url)))).body.item.url).toBe(renamed(url));
    }
    expect(await stillCached(others)).not.toContain(false);
  });

  it('purges only the page itself for a new body, and nothing for a draft', async () => {
    const parent = await site.page('Parent');
    const child = await site.page('Child', parent);
    const paths = [
      site.pagePath('/parent'),
      site.pagePath('/parent/child'),
      `/api/trees/${site.key}?root=${parent.id}`,
    ];
    await warm(paths);

    await site.save(child, { title: 'Draft' });
    await site.republish(parent, { fields: { content: 'New' } });
    await purgesDone();

    expect(await stillCached(paths)).toEqual([false, true, true]);
  });

  it('purges a page for what its feed, its hooks and its files have read, and for nothing else', async () => {
    const article = (title: string, tag: string) =>
      site.page(title, undefined, { type: 'article', tags: [tag], fields: { lead: 'A' } });
    const [friend, file] = [await site.page('Friend'), await upload(api, 'Text')];
    const fields = { friend: friend.id, gallery: { ids: [file.id] } };
    await site.page('Feed', await site.page('Show', undefined, { type: 'showcase', fields }), {
      type: 'feed',
      tags: ['oak'],
    });
    const paths = [site.pagePath('/show'), site.pagePath('/old'), file.url];
    const shown = async () => (await varnish.get(paths[0])).body;
    await warm(paths);

    await article('Elm', 'elm');
    await purgesDone();
    expect(await stillCached(paths)).toEqual([true, true, true]);

    await article('Oak', 'oak');
    await eventually(async () => expect((await shown()).blocks[0].children).toHaveLength(1));
    await site.republish(friend, { title: 'Old friend' });
    await eventually(async () => expect((await shown()).item.friendsTitle).toBe('Old friend'));
    await redirect(site, { source: '/old', target: '/show' });
    await eventually(async () =>
      expect((await varnish.get(paths[1])).body.redirect.location).toBe('/show'),
    );
    await (await api.existing('media')).delete(file);
    await eventually(async () => expect((await shown()).item.gallery).toEqual([]));
    await eventually(async () => expect((await varnish.get(file.url)).status).toBe(404));
  });

  it('purges a branch that is protected, keeps none of it, and brings it back after', async () => {
    await site.import(wideCsv(30));
    const tree = `/api/trees/${site.key}`;
    const lists = [
      tree,
      `${tree}/nodes/${site.rootId}/children`,
      `/api/common_content?site=${site.key}`,
    ];
    const inside = [
      site.pagePath('/node-0'),
      `/node-0/node-10?site=${site.key}`,
      `${tree}/nodes/n11`,
    ];
    const outside = [site.pagePath('/node-1/node-20')];
    await warm([...lists, ...inside, ...outside]);
    const haveIt = () =>
      Promise.all(lists.map(async (path) => (await varnish.get(path)).text.includes('Node 0')));

    const realm = await protect(site, { id: 'n0' });
    await eventually(async () => expect(await haveIt()).toEqual([false, false, false]));
    for (const path of inside) {
      const headers = { authorization: 'PasswordQuery sesame' };
      expect((await http(varnish.url + path, { headers })).status).toBe(200);
      expect((await varnish.get(path)).status).toBe(401);
    }
    expect(await stillCached(outside)).toEqual([true]);

    succeeded(await api.admin('DELETE', `/realms/${realm.id}`));
    await eventually(async () => expect(await haveIt()).toEqual([true, true, true]));
  });

  it('serves what the gateway serves after each of many random commands', async () => {
    const model = new Model(site);
    for (const command of randomCommands(7, 70)) {
      await model.run(command);
      await site.read();
      const tree = `/api/trees/${site.key}`;
      const paths = [
        ...[...model.holders.keys(), '/a', '/b/c', '/de/a'].map((url) => site.pagePath(url)),
        ...LOCALES.flatMap((locale) => [
          `${tree}?_locale=${locale}`,
          `/api/common_content?site=${site.key}&_locale=${locale}`,
        ]),
        `${tree}/nodes?sortBy=title`,
        `/a?site=${site.key}`,
        ...model.nodes
          .slice(0, 6)
          .flatMap(({ key }) => [
            `${tree}?root=${key}&depth=1`,
            ...['', '/children', '/siblings', '/ancestors'].map(
              (below) => `${tree}/nodes/${key}${below}`,
            ),
          ]),
      ];
      await Promise.all(
        paths.map(async (path) => {
          const { text } = await api.get(path);
          await eventually(
            async () => expect([path, (await varnish.get(path)).text]).toEqual([path, text]),
            10_000,
          );
        }),
      );
    }
  });

  it('serves what the gateway serves after random edits of what pages refer to', async () => {
    const media = await api.existing('media');
    const file = await upload(api, 'Text');
    const articles: Json[] = [];
    for (const n of [0, 1, 2, 3]) {
      const more = { type: 'article', tags: ['oak'], fields: { lead: 'A' } };
      articles.push(await site.page(`Article ${n}`, articles[n - 2], more));
    }
    const teasers = { items: [{ id: articles[3].id, type: 'pages' }] };
    const fields = {
      friend: articles[2].id,
      teasers,
      latest: { tags: ['oak'], sortBy: 'title' },
      gallery: { ids: [file.id] },
    };
    const show = await site.page('Show', undefined, { type: 'showcase', fields });
    await site.page('Feed', show, { type: 'feed', tags: ['oak'] });
    await redirect(site, { source: '/old', page: articles[3].id });
    const other = await api.site();
    await other.page('Abroad', undefined, { type: 'showcase', fields: { friend: articles[3].id } });

    const realms: Json[] = [];
    const trash: string[] = [];
    const put = (node: Json, changes: Json) =>
      site.admin('PUT', `/nodes/${node.id}?force=true&action=publish`, changes);
    // An edit may be refused in the state that the others have left, and then must change nothing.
    const edits: ((node: Json, n: number) => Promise<unknown>)[] = [
      (node, n) => put(node, { fields: { lead: `Lead ${n}` } }),
      (node, n) => put(node, { title: `Title ${(n * 7) % 10}`, slug: `slug-${n}` }),
      (node, n) => put(node, { tags: [n % 2 ? 'oak' : 'elm'] }),
      (node) => site.try(node, 'unpublish'),
      (node, n) => site.try(node, 'move', { parentId: n % 2 ? site.rootId : articles[0].id }),
      async (node) => {
        if (trash.length > 0) return site.restore(trash.pop()!);
        trash.push(await site.delete(node));
      },
      async (node) => {
        if (realms.length > 0) return api.admin('DELETE', `/realms/${realms.pop().id}`);
        if (trash.length === 0) realms.push(await protect(site, node));
      },
      async (node, n) => {
        const when = n % 2 ? 'publishAt' : 'unpublishAt';
        const { status } = await site.admin('PUT', `/nodes/${node.id}/schedule`, {
          [when]: new Date(Date.now() + 300).toISOString(),
        });
        if (status === 200)
          await eventually(async () => expect((await site.node(node))[when]).toBeNull());
        await site.admin('GET', '');
      },
      (_, n) =>
        site.admin('PUT', '/settings?force=true', { fields: { main_color: `#0000${10 + n}` } }),
      (_, n) => media.save(file, { fields: { alt: `Alt ${n}` } }),
    ];
    const paths = [
      ...['/show', '/old', '/article-0/article-2', '/article-1/article-3'].flatMap((url) => [
        site.pagePath(url),
        `${url}?site=${site.key}`,
      ]),
      other.pagePath('/abroad'),
      `/api/common_content?site=${site.key}`,
      `/api/trees/${site.key}/nodes?tags=oak&sortBy=publishedAt&limit=2&total=false`,
      `/api/trees/${site.key}/nodes?branch=${articles[0].id}&type=article&sortBy=title`,
      `/api/trees/${site.key}/cursor`,
    ];
    const steps = fc.sample(fc.tuple(fc.nat(edits.length - 1), fc.nat(3)), {
      seed: 7,
      numRuns: 50,
      unbiased: true,
    });
    expect(new Set(steps.map(([edit]) => edit)).size).toBe(edits.length);
    await warm(paths);
    for (const [n, [edit, node]] of steps.entries()) {
      await edits[edit](articles[node], n);
      await Promise.all([site.get(paths[0]), media.get(paths[0])]);
      for (const path of paths) {
        // A canonical link names the host that was asked.
        const text = (await api.get(path)).text.replaceAll(api.url, varnish.url);
        await eventually(
          async () =>
            expect([n, edit, path, (await varnish.get(path)).text]).toEqual([n, edit, path, text]),
          10_000,
        );
      }
    }
  });

  it('purges softly if asked to, but never what is withdrawn', async () => {
    const soft = await startVarnish(api.url);
    const { id } = succeeded(
      await api.admin('POST', '/cache-targets', { kind: 'varnish', url: soft.url, soft: true }),
    );
    try {
      const page = await site.page('Page', undefined, { fields: { content: 'Old' } });
      const path = site.pagePath('/page');
      await purgesDone();
      await eventually(async () => expect((await soft.get(path)).hit).toBe(true));

      await site.republish(page, { fields: { content: 'New' } });
      // The first answer with the new text was fetched while the old one was served.
      const first = await eventually(async () => {
        const reply = await soft.get(path);
        expect(reply.text).toContain('New');
        return reply;
      });
      expect(first.hit).toBe(true);

      await site.do(page, 'unpublish');
      const gone = await eventually(async () => {
        const reply = await soft.get(path);
        expect(reply.status).toBe(404);
        return reply;
      });
      expect(gone.hit).toBe(false);
    } finally {
      await api.admin('DELETE', `/cache-targets/${id}`);
      await soft.stop();
    }
  });

  it('purges a URL, a tag, a tree or everything by hand, or for a signed request', async () => {
    await site.page('One', undefined, { type: 'showcase', fields: { rank: 7 } });
    await site.page('Two');
    const other = await api.site();
    const paths = [
      site.pagePath('/one'),
      `/one?site=${site.key}`,
      site.pagePath('/two'),
      other.pagePath('/'),
    ];
    const signed = (message: Json, secret = PURGE_SECRET, at = new Date()) => {
      const body = JSON.stringify(message);
      const headers = {
        'webhook-id': 'a',
        'webhook-timestamp': `${Math.floor(+at / 1000)}`,
        'webhook-signature': new Webhook(secret).sign('a', at, body),
      };
      return http(`${api.url}/_admin_webhook`, { method: 'POST', headers, body });
    };
    const byHand = (body: Json) => api.admin('POST', '/cache-purges', body);
    const cases: [() => Promise<Json>, number, boolean[]][] = [
      [
        () => byHand({ urls: [`https://example.org/One/?site=${site.key}`] }),
        202,
        [false, false, true, true],
      ],
      [() => signed({ type: 'purge', data: { urls: ['/two'] } }), 202, [true, true, false, true]],
      [() => signed({ tags: ['rank-7'] }), 202, [false, false, true, true]],
      [() => byHand({ tree: site.key }), 202, [false, false, false, true]],
      [() => byHand({ everything: true }), 202, [false, false, false, false]],
      [
        () => signed({ everything: true }, `whsec_${btoa('another secret of enough bytes')}`),
        401,
        [true, true, true, true],
      ],
      [
        () => signed({ everything: true }, PURGE_SECRET, new Date(Date.now() - 600_000)),
        401,
        [true, true, true, true],
      ],
      [() => byHand({ tags: ['a b'] }), 400, [true, true, true, true]],
    ];
    await warm(paths);
    for (const [n, [purge, status, kept]] of cases.entries()) {
      expect((await purge()).status).toBe(status);
      await purgesDone();
      expect([n, await stillCached(paths)]).toEqual([n, kept]);
    }
  });

  it('passes an answer that depends on thousands of nodes, and purges it for any one', async () => {
    await site.import(wideCsv(2000));
    const paths = [`/api/trees/${site.key}?depth=9`, `/api/trees/${site.key}/nodes?limit=2000`];
    await warm(paths);
    const nginx = await startNginx(api.url);
    try {
      // From exact tags that just fit to the widest.
      for (const limit of [20, 40, 50, 55, 60, 70, 80, 100, 2000])
        expect([
          limit,
          (await http(`${nginx.url}/api/trees/${site.key}/nodes?limit=${limit}`)).status,
        ]).toEqual([limit, 200]);
      expect((await http(nginx.url + paths[0])).status).toBe(200);
    } finally {
      await nginx.stop();
    }

    await site.republish({ id: 'n1999' }, { title: 'Changed' });
    for (const path of paths)
      await eventually(async () => expect((await varnish.get(path)).text).toContain('Changed'));
  });

  it('keeps trying a proxy that is down, without holding up another', async () => {
    const port = await freePort();
    const late = succeeded(
      await api.admin('POST', '/cache-targets', {
        kind: 'varnish',
        url: `http://127.0.0.1:${port}`,
      }),
    );
    expect(late.lastError).toContain('ECONNREFUSED');
    await purgesDone();

    const second = await startVarnish(api.url, port);
    try {
      await eventually(async () => {
        const { cacheTargets } = succeeded(await api.admin('GET', '/cache-targets'))._embedded;
        expect(cacheTargets).toContainEqual({ ...late, lastError: null });
      });
    } finally {
      await api.admin('DELETE', `/cache-targets/${late.id}`);
      await second.stop();
    }
  });

  it('sends a proxy that hangs one purge at a time, and what it missed all at once', async () => {
    const hanging: ServerResponse[] = [];
    const purged = new Set<string>();
    let answering = true;
    const proxy = createServer(({ headers }, response) => {
      if (!answering) return void hanging.push(response);
      for (const tag of String(headers.xkey).split(' ')) purged.add(tag);
      response.end();
    }).listen(0, '127.0.0.1');
    await once(proxy, 'listening');
    const url = `http://127.0.0.1:${(proxy.address() as AddressInfo).port}`;
    const { id } = succeeded(await api.admin('POST', '/cache-targets', { kind: 'varnish', url }));
    try {
      await purgesDone();
      answering = false;
      const pages = [];
      for (let n = 0; n < 30; n++) pages.push(await site.page(`Page ${n}`));
      await purgesDone();
      expect(hanging.filter((response) => !response.destroyed).length).toBeLessThanOrEqual(1);

      answering = true;
      for (const response of hanging) response.destroy();
      const tags = pages.map((page) => `b.${page.id.slice(-10)}.en`);
      await eventually(() => expect([...purged]).toEqual(expect.arrayContaining(tags)));
    } finally {
      await api.admin('DELETE', `/cache-targets/${id}`);
      proxy.close().closeAllConnections();
    }
  });

  it('caches no admin answer, and takes no purge that a proxy passes on', async () => {
    const headers = { cookie: `coppice_session=${api.token}` };
    expect((await http(`${varnish.url}/admin/api/trees`, { headers })).status).toBe(200);
    expect((await varnish.get('/admin/api/trees')).status).toBe(401);

    const relayed = { xkey: 'coppice', 'x-forwarded-for': '127.0.0.2' };
    expect((await http(varnish.url, { method: 'PURGE', headers: relayed })).status).toBe(403);
  });
});

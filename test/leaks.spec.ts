import { Semaphore } from 'async-mutex';
import type { Redis } from 'ioredis';
import { treeKeys } from '#read-model';
import { ALL, User, editorOf, fromElsewhere, protect } from './support/accounts.js';
import { ADMIN_ROUTES } from './support/admin-routes.js';
import { Api, type Json, type Site, eventually, succeeded } from './support/api.js';
import { MARKER, markedSite } from './support/marked-site.js';
import { PASSWORD, sharedPlatforms } from './support/platform.js';
import { copyOf, flush, keysOf, redisOf } from './support/redis.js';

describe.each(sharedPlatforms('embedded'))('what no visitor may see ($mode)', (platform) => {
  const { api } = platform;
  let redis: Redis;
  let site: Site;
  let paths: string[];

  beforeAll(async () => {
    redis = await redisOf(platform);
    ({ site, paths } = await markedSite(api));
  });
  afterAll(() => redis.disconnect());

  async function ask(path: string) {
    const { status, text, headers } = await api.get(path);
    const leaks = `${text} ${[...headers].join()}`.toLowerCase().includes(MARKER);
    expect([path, leaks && text, status === 500]).toEqual([path, false, false]);
    return { status, text };
  }
  // All at once, they would keep the project's hooks waiting past their time limit.
  const slots = new Semaphore(12);
  const askAll = () => Promise.all(paths.map((path) => slots.runExclusive(() => ask(path))));

  it('is in no anonymous answer, not even after others have been shown it', async () => {
    await askAll();
    const isNested = async () => (await site.read()).headers.get('coppice-source');
    await eventually(async () => expect(await isNested()).toBe('nested'));

    const withCredentials = [
      ['', { authorization: 'PasswordQuery sesame' }],
      ['&_preview=1', { authorization: `Bearer ${api.token}` }],
    ] as const;
    for (const [query, headers] of withCredentials) {
      const shown = await Promise.all(
        paths.map((path) =>
          slots.runExclusive(() =>
            api.get(query && !path.includes('?') ? `${path}?${query}` : path + query, headers),
          ),
        ),
      );
      const marked = shown.filter(({ text }) => text.includes(MARKER));
      expect(marked.length).toBeGreaterThan(50);
      expect(new Set(marked.map((reply) => reply.headers.get('cache-control')))).toEqual(
        new Set(['private, no-store']),
      );
    }
    await askAll();
  });

  it('is in no count', async () => {
    const { body } = await site.read('?format=flat');
    for (const { id, childrenCount } of body) {
      const listed = body.filter(({ parentId }: Json) => parentId === id).length;
      const counts = [
        childrenCount,
        (await site.read(`/nodes/${id}`)).body.childrenCount,
        (await site.read(`/nodes/${id}/children`)).body.total,
      ];
      expect(counts).toEqual([listed, listed, listed]);
    }
    for (const filter of ['search', 'tags'])
      expect((await site.read(`/nodes?${filter}=${MARKER}`)).body.total).toBe(0);
    const found = (await site.get(`/api/search?site=${site.key}&q=${MARKER}`)).body;
    expect([found.total, found.facets]).toEqual([0, { type: [] }]);
  });

  it('is under no key that public reads touch, if it is a draft', async () => {
    const own = await api.site();
    await own.save(await own.page('Live'), {
      title: MARKER,
      slug: MARKER,
      fields: { content: MARKER },
    });
    await own.read();
    const { nodes, bodies, index } = treeKeys(own.key);
    const stored = [
      await redis.hvals(nodes),
      await redis.hvals(bodies),
      await redis.zrange(index, '0', '-1'),
    ];
    expect(stored.join()).toContain('Live');
    expect(stored.join()).not.toContain(MARKER);
  });

  it.each(['all of Redis', 'the access model'])(
    'stays hidden while %s is rebuilt',
    async (lost) => {
      const before = await askAll();
      if (lost === 'all of Redis') await flush(redis);
      else await redis.unlink(await keysOf(redis, 'coppice:*{access}*'));

      await eventually(async () => {
        const now = await askAll().catch((error) => ({ leaked: error }));
        if ('leaked' in now) return now;
        const wrong = now.filter(
          (reply, n) => reply.status !== 503 && reply.text !== before[n].text,
        );
        if (wrong.length > 0) return { wrong };
        expect(now).toEqual(before);
      }).then((outcome) => expect(outcome).toBeUndefined());
    },
  );

  it('stays hidden when a copy of Redis from before its realm comes back', async () => {
    const page = await site.page(MARKER, undefined, { slug: 'late' });
    await site.read();
    const putBack = await copyOf(redis);
    await protect(site, page);
    const status = async () => (await api.get(site.pagePath('/late'))).status;
    const seen = [await status()];
    await putBack();
    await eventually(async () => expect(seen[seen.push(await status()) - 1]).toBe(401));
    expect(seen).not.toContain(200);
  });

  describe('an operator in a parameter', () => {
    const OPERATOR = { $ne: null };
    const IN_QUERY = (name: string) => [
      `${name}[$ne]=x`,
      `${name}=${encodeURIComponent('{"$ne":null}')}`,
      `${name}=a&${name}=b`,
    ];
    let operations: Json[];
    beforeAll(async () => {
      operations = Object.entries<Json>(succeeded(await api.get('/openapi.json')).paths).flatMap(
        ([path, verbs]) =>
          Object.entries<Json>(verbs).map(([verb, operation]) => ({
            path,
            method: verb.toUpperCase(),
            ...operation,
          })),
      );
    });

    it('stays text in every path and query', async () => {
      const { user } = await editorOf(site, ALL);
      for (const { path, method, parameters = [] } of operations.filter(({ path }) =>
        /^\/(admin\/)?api\/(?!logout)/.test(path),
      )) {
        const send = (url: string, by: Api = api) =>
          url.startsWith('/admin') ? by.admin(method, url.replace('/admin/api', '')) : api.get(url);
        if (path.includes('{')) {
          const { status } = await send(
            path.replace(/\{\w+\}/g, encodeURIComponent('{"$ne":null}')),
          );
          const isEmptyList = path === '/admin/api/permissions/{tree}' && status === 200;
          expect([path, isEmptyList || (status >= 400 && status < 500)]).toEqual([path, true]);
        }
        if (method !== 'GET' || path.includes('dead-letters')) continue;
        const url = path
          .replace('{tree}', site.key)
          .replace('{number}', '1')
          .replace(/\{\w+\}/g, site.rootId);
        for (const { name } of parameters.filter((each: Json) => each.in === 'query')) {
          for (const query of IN_QUERY(name)) {
            for (const by of url.includes('/trees/') ? [api, user] : [api])
              expect([path, query, (await send(`${url}?${query}`, by)).status < 500]).toEqual([
                path,
                query,
                true,
              ]);
          }
        }
      }
      const filters = [
        '/audit?actor',
        '/audit?resourceId',
        '/trash?tree',
        '/users?search',
        '/realms?nodeId',
        '/preview-links?nodeId',
        `/trees/${site.key}/nodes?filter[title]`,
      ];
      for (const filter of filters)
        expect([filter, (await api.admin('GET', `${filter}={"$gt":""}`)).body.total]).toEqual([
          filter,
          0,
        ]);
    });

    it('is refused in every member of a body', async () => {
      const own = await api.site();
      const bodies: [string, string, Json][] = [
        ['POST', '/login', { username: 'admin', password: PASSWORD, device: 'x' }],
        ['POST', '/login/second-factor', { challenge: 'x', code: 'x' }],
        ['POST', '/login/sso', { email: 'a@staff.example' }],
        ['POST', '/password-resets', { username: 'admin' }],
        ['POST', '/password-resets/complete', { token: 'x', password: PASSWORD }],
      ];
      for (const [name, prepare] of Object.entries(ADMIN_ROUTES).filter(([name]) =>
        /^P/.test(name),
      )) {
        const { body, params } = await prepare(own, new User(api, api.token, '', ''));
        const [method, path] = name.split(' ');
        const url = path.replace(/\{(\w+)\}/g, (_, param) => ({ tree: own.key, ...params })[param]);
        if (typeof body === 'object') bodies.push([method, url, body]);
      }
      expect(bodies.length).toBeGreaterThan(30);
      for (const [method, path, body] of bodies) {
        for (const member of Object.keys(body)) {
          const { status } = await api.admin(
            method,
            `${path}?force=true`,
            { ...body, [member]: OPERATOR },
            fromElsewhere(),
          );
          expect([path, member, status]).toEqual([path, member, 400]);
        }
      }
    });
  });
});

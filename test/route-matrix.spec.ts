import { AREAS, PERMISSIONS } from '#contracts';
import { ALL, User, logIn, newRole, newUser } from './support/accounts.js';
import { ADMIN_ROUTES } from './support/admin-routes.js';
import { type Json, type Site, http, succeeded } from './support/api.js';
import { PASSWORD, sharedPlatforms } from './support/platform.js';

const BEFORE_A_SESSION = /^(GET|POST) \/(login|password-resets)\b/;

const OF_THE_GATEWAY = /^\/(services|status\/gateway|live-preview)\b/;

describe.each(sharedPlatforms('embedded'))('every admin route ($mode)', (platform) => {
  const { api } = platform;
  let routes: { name: string; method: string; path: string; needs: Json }[];
  let site: Site;

  beforeAll(async () => {
    site = await api.site();
    await site.page('Content');
    routes = Object.entries<Json>(succeeded(await api.get('/openapi.json')).paths)
      .filter(([path]) => path.startsWith('/admin/'))
      .flatMap(([full, operations]) =>
        Object.entries<Json>(operations).map(([verb, operation]) => {
          const [method, path] = [verb.toUpperCase(), full.replace('/admin/api', '')];
          return { name: `${method} ${path}`, method, path, needs: operation['x-needs'] };
        }),
      )
      .filter(({ name, needs }) => needs || !BEFORE_A_SESSION.test(name));
  });

  const everywhere = (tree: string, mask = ALL) => ({
    ...Object.fromEntries(Object.keys(AREAS).map((area) => [area, mask])),
    ...Object.fromEntries([tree, 'media', 'redirects'].map((key) => [`tree:${key}`, mask])),
  });

  async function send(user: User, { name, method, path }: (typeof routes)[0]) {
    const call = await ADMIN_ROUTES[name](site, user);
    const params = { tree: site.key, ...call.params };
    const url = path.replace(/\{(\w+)\}/g, (_, param) => params[param]);
    const { token } =
      name === 'POST /logout' ? (await logIn(api, user.username, PASSWORD)).body : user;
    const reply = await new User(api, token, '', '').admin(
      method,
      `${url}?${call.query ?? ''}`,
      call.body,
    );
    const isLetIn = call.status ? reply.status === call.status : reply.status < 300;
    return { call, reply, verdict: isLetIn ? 'in' : reply.status };
  }

  it('has a rule, and a request in this matrix', () => {
    expect(routes.filter(({ needs }) => !needs).map(({ name }) => name)).toEqual([]);
    expect(routes.map(({ name }) => name).sort()).toEqual(Object.keys(ADMIN_ROUTES).sort());
  });

  it('refuses anyone without a token, on the gateway and on the port of its service', async () => {
    const services = Object.entries<Json>(platform.server.services ?? {}).filter(
      ([name]) => name !== 'gateway',
    );
    for (const { name, method, path } of routes) {
      const statusAt = async (url: string, headers = {}) =>
        (await http(`${url}/admin/api${path.replace(/\{\w+\}/g, 'x')}`, { method, headers }))
          .status;
      for (const headers of [
        {},
        { authorization: 'Bearer wrong' },
        { cookie: 'coppice_session=wrong' },
      ])
        expect([name, await statusAt(api.url, headers)]).toEqual([name, 401]);
      const direct = await Promise.all(services.map(([, { url }]) => statusAt(url)));
      const owners = OF_THE_GATEWAY.test(path) ? 0 : 1;
      expect([name, direct.sort()]).toEqual([
        name,
        services.map((_, n) => (n < owners ? 401 : 404)),
      ]);
    }
  });

  it("refuses a user without rights, and a site's member, all but their own account", async () => {
    const member = await newRole(api, {}, { system: `site:${site.key}` });
    for (const user of [await newUser(api), await newUser(api, [member])]) {
      for (const route of routes) {
        const path = route.path.replace('{tree}', site.key).replace(/\{\w+\}/g, site.rootId);
        const isOwn = route.needs.kind === 'login';
        const verdict = isOwn
          ? (await send(user, route)).verdict
          : (await user.admin(route.method, path)).status;
        expect([route.name, verdict]).toEqual([route.name, isOwn ? 'in' : 403]);
      }
    }
  });

  it('refuses one who has every permission but the one that it names', async () => {
    for (const [permission, bit] of Object.entries(PERMISSIONS)) {
      const user = await newUser(api, [await newRole(api, everywhere(site.key, ALL - bit))]);
      for (const route of routes.filter(({ needs }) => needs.permission === permission))
        expect([route.name, (await send(user, route)).verdict]).toEqual([route.name, 403]);
    }
  });

  it.each(['the wrong locale', 'the wrong tree', 'enough rights'])('answers %s', async (has) => {
    const role = await newRole(api, everywhere(has === 'the wrong tree' ? 'another' : site.key));
    const locales = has === 'the wrong locale' ? ['de'] : null;
    const user = await newUser(api, [{ role: role.id, locales }]);

    for (const route of routes) {
      const { call, reply, verdict } = await send(user, route);
      // A tree itself is in no locale.
      const isWrong =
        has === 'the wrong tree' || (locales !== null && !call.query?.includes('any=locale'));
      if (call.listed) {
        expect([route.name, reply.text.includes(call.listed)]).toEqual([route.name, !isWrong]);
        expect([200, 403]).toContain(reply.status);
        continue;
      }
      const isRefused = call.scope === 'tree' ? isWrong : call.scope === 'locale' && locales;
      // Another's link is not even said to exist.
      const refusal = route.name === 'DELETE /preview-links/{id}' ? 404 : 403;
      expect([route.name, verdict]).toEqual([route.name, isRefused ? refusal : 'in']);
    }
  });
});

import { Mongo } from '#platform';
import { Api, type Json, eventually, http, succeeded } from './support/api.js';
import { PASSWORD, sharedPlatforms } from './support/platform.js';

describe.each(sharedPlatforms())('security ($mode)', (platform) => {
  const { api } = platform;
  const login = (username: unknown, password: unknown) =>
    new Api(api.url, '').admin('POST', '/login', { username, password });
  const statusWith = async (token: string) =>
    (await new Api(api.url, token).admin('GET', '/trees')).status;

  it('answers no admin route without a token, on the gateway or on the port of a service', async () => {
    const { paths } = succeeded(await api.get('/openapi.json'));
    const routes = Object.entries<Json>(paths)
      .filter(([path]) => path.startsWith('/admin/') && path !== '/admin/api/login')
      .flatMap(([path, methods]) =>
        Object.keys(methods).map((method) => [method.toUpperCase(), path]),
      );
    expect(routes.length).toBeGreaterThan(20);
    const services = Object.entries<Json>(platform.server.services ?? {}).filter(
      ([name]) => name !== 'gateway',
    );

    for (const [method, route] of routes) {
      for (const headers of [
        {},
        { authorization: 'Bearer wrong' },
        { cookie: 'coppice_session=wrong' },
      ]) {
        const statusAt = async (url: string) =>
          (await http(url + route.replace(/\{\w+\}/g, 'x'), { method, headers })).status;
        expect([method, route, await statusAt(api.url)]).toEqual([method, route, 401]);
        if (services.length === 0) continue;
        const direct = await Promise.all(services.map(([, { url }]) => statusAt(url)));
        expect([route, direct.sort()]).toEqual([route, [401, 404, 404, 404, 404]]);
      }
    }
  });

  it('refuses a wrong name as it does a wrong password', async () => {
    const [name, password] = [await login('nobody', PASSWORD), await login('admin', 'wrong')];
    expect([name.status, name.text]).toEqual([401, password.text]);
    expect((await login({ $ne: null }, PASSWORD)).status).toBe(400);
  });

  it('gives a token and a cookie that end with the logout', async () => {
    const { body, headers } = await login('admin', PASSWORD);
    const [cookie, ...flags] = headers.get('set-cookie')!.split('; ');
    expect(flags).toEqual(expect.arrayContaining(['HttpOnly', 'SameSite=Strict']));
    expect(await statusWith(body.token)).toBe(200);

    const logout = (origin: string) =>
      http(`${api.url}/admin/api/logout`, { method: 'POST', headers: { cookie, origin } });
    expect((await logout('https://elsewhere.example')).status).toBe(403);
    expect((await logout(api.url)).status).toBe(204);
    expect(await statusWith(body.token)).toBe(401);
  });

  it('issues, expires and revokes API tokens', async () => {
    const lasting = succeeded(await api.admin('POST', '/tokens', { name: 'Deploy' }));
    const expiresAt = new Date(Date.now() + 1500).toISOString();
    const brief = succeeded(await api.admin('POST', '/tokens', { name: 'Brief', expiresAt }));
    expect((await api.admin('GET', '/tokens')).text).not.toContain(lasting.token);
    await eventually(async () => expect(await statusWith(brief.token)).toBe(401));

    expect(await statusWith(lasting.token)).toBe(200);
    expect((await api.admin('DELETE', `/tokens/${lasting.id}`)).status).toBe(204);
    expect(await statusWith(lasting.token)).toBe(401);
  });

  it('stores passwords as argon2id, and tokens hashed', async () => {
    const { token } = (await login('admin', PASSWORD)).body;
    const mongo = await Mongo.connect(platform.stack.env.MONGODB_URL);
    const all = (name: string) => mongo.database('security').collection(name).find().toArray();
    const stored = JSON.stringify([await all('users'), await all('tokens')]);
    await mongo.close();

    expect(stored).toContain('$argon2id$');
    expect([stored.includes(PASSWORD), stored.includes(token)]).toEqual([false, false]);
  });
});

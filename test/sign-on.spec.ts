import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { TOTP } from 'otpauth';
import { newUser, unique } from './support/accounts.js';
import { Api, type Json, type Reply, eventually, http, refusal, succeeded } from './support/api.js';
import { PASSWORD, sharedPlatforms } from './support/platform.js';

/** Keeps cookies, which the provider and the platform name differently. */
class Browser {
  readonly cookies = new Map<string, string>();

  async open(url: string, body?: Json): Promise<Reply> {
    const cookie = [...this.cookies].map((pair) => pair.join('=')).join('; ');
    const reply = await http(url, {
      method: body ? 'POST' : 'GET',
      headers: { cookie, 'content-type': 'application/json' },
      body: JSON.stringify(body),
    });
    for (const line of reply.headers.getSetCookie())
      this.cookies.set(...(/^([^=]+)=([^;]*)/.exec(line)!.slice(1) as [string, string]));
    return reply;
  }
}

describe.each(sharedPlatforms('cluster'))('single sign-on ($mode)', (platform) => {
  const { api } = platform;
  const route = `${api.url}/admin/api/login/sso`;
  let provider: ChildProcess;
  let newcomer: Json;

  beforeAll(async () => {
    const port = String(platform.ports.SIGN_ON_PORT);
    const args = ['test/support/provider.js', port, `${route}/callback`];
    provider = spawn(process.execPath, args, { stdio: 'ignore' });
    await eventually(() => http(`http://127.0.0.1:${port}/.well-known/openid-configuration`));
    newcomer = succeeded(await api.admin('POST', '/roles', { name: 'Newcomer' }));
  });
  afterAll(async () => {
    provider.kill();
    await once(provider, 'exit');
  });

  /** Goes to the provider, and gives the URL that it sends the browser back to. */
  async function callbackFor(browser: Browser, body: Json): Promise<string> {
    let { url } = succeeded(await browser.open(route, body));
    while (!url.startsWith(route))
      url = new URL((await browser.open(url)).headers.get('location')!, url).href;
    return url;
  }

  async function signOn(email: string, more: Json = {}, browser = new Browser()) {
    return browser.open(await callbackFor(browser, { email, ...more }));
  }

  const me = async (reply: Reply) =>
    succeeded(await new Api(api.url, succeeded(reply).token).admin('GET', '/me'));

  it('creates a user with the default role, and finds the same one again', async () => {
    const email = `${unique('new')}@staff.example`;
    const user = await me(await signOn(email));
    expect(user).toMatchObject({
      username: email,
      name: 'Named by the provider',
      hasPassword: false,
      roles: [{ role: newcomer.id, locales: null }],
    });

    const browser = new Browser();
    const back = await signOn(email, { returnTo: '/admin/pages' }, browser);
    expect([back.status, back.headers.get('location')]).toEqual([303, '/admin/pages']);
    expect((await browser.open(`${api.url}/admin/api/me`)).body.id).toBe(user.id);
  });

  it("matches a user by a verified address of the provider's own domains, and by nothing else", async () => {
    const [name, other] = [unique('known'), unique('other')];
    const user = await newUser(api, [], { email: `${name}@partner.example` });
    await newUser(api, [], { email: `${other}@staff.example` });

    expect((await signOn(`${name}?unverified@partner.example`)).status).toBe(403);
    expect((await me(await signOn(`${name}@partner.example`))).id).toBe(user.id);
    // Another person has got the address; a provider speaks for another's domain; nobody is invited.
    const strangers = [`${name}?heir`, `x?email=${other}%2540staff.example`, unique('unknown')];
    const details = [];
    for (const local of strangers)
      details.push((await signOn(`${local}@partner.example`)).body.detail);
    expect(details).toEqual([
      expect.stringContaining('belongs to another user'),
      expect.stringContaining('not trusted for the domain'),
      expect.stringContaining('no account'),
    ]);

    succeeded(await api.admin('PUT', `/users/${user.id}`, { locked: true }));
    expect((await signOn(`${name}@partner.example`)).status).toBe(403);
  });

  it('takes an answer once, and only from the browser that asked', async () => {
    const [asker, victim] = [new Browser(), new Browser()];
    const callback = await callbackFor(asker, { email: `${unique('a')}@staff.example` });
    expect((await victim.open(callback)).status).toBe(401);
    await callbackFor(victim, { email: `${unique('b')}@staff.example` });
    expect((await victim.open(callback)).status).toBe(401);

    const cookie = `coppice_sso=${asker.cookies.get('coppice_sso')}`;
    const again = async () => (await http(callback, { headers: { cookie } })).status;
    expect([await again(), await again()]).toEqual([200, 401]);
  });

  it('still asks for a second factor', async () => {
    const email = `${unique('careful')}@staff.example`;
    const user = await newUser(api, [], { email });
    const asked = { method: 'totp', password: PASSWORD };
    const { challenge, secret } = succeeded(await user.admin('POST', '/me/second-factor', asked));
    const code = new TOTP({ secret }).generate();
    succeeded(await user.admin('POST', '/me/second-factor/confirm', { challenge, code }));

    const browser = new Browser();
    const back = await signOn(email, { returnTo: '/admin' }, browser);
    expect(back.headers.get('location')).toMatch(/^\/admin#challenge=.+&method=totp$/);
    expect(browser.cookies.has('coppice_session')).toBe(false);
  });

  it('refuses a domain without a provider, and a way back that leaves the host', async () => {
    const begin = (body: Json) => new Browser().open(route, body);
    expect((await begin({ email: 'a@elsewhere.example' })).status).toBe(404);
    for (const returnTo of [
      '//evil.example',
      '/\\evil.example',
      'https://evil.example',
      '/\t/evil.example',
    ])
      expect(refusal(await begin({ email: 'a@staff.example', returnTo }))).toEqual([
        400,
        'returnTo',
      ]);
  });
});

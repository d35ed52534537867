import { TOTP } from 'otpauth';
import { Mongo } from '#platform';
import { type User, fromElsewhere, logIn, newUser, unique } from './support/accounts.js';
import { Api, type Json, eventually, http, refusal, succeeded } from './support/api.js';
import { type Mailbox, openMailbox } from './support/mail.js';
import { PASSWORD, sharedPlatforms } from './support/platform.js';

describe.each(sharedPlatforms('cluster'))('logging in ($mode)', (platform) => {
  const { api } = platform;
  const anyone = new Api(api.url, '');
  const post = (path: string, body: Json, headers: Json = fromElsewhere()) =>
    anyone.admin('POST', path, body, headers);
  const statusWith = async (token: string) =>
    (await new Api(api.url, token).admin('GET', '/me')).status;
  let mailbox: Mailbox;
  let user: User;
  let email: string;

  beforeAll(async () => {
    mailbox = await openMailbox(platform);
  });
  afterAll(() => mailbox.close());
  beforeEach(async () => {
    email = `${unique('someone')}@mail.example`;
    user = await newUser(api, [], { email });
  });

  it('answers alike for a wrong name, a wrong password and a locked account', async () => {
    succeeded(await api.admin('PUT', `/users/${user.id}`, { locked: true }));
    const replies = [
      await logIn(api, unique('nobody'), PASSWORD),
      await logIn(api, 'admin', 'wrong'),
      await logIn(api, user.username, PASSWORD),
    ];
    expect(new Set(replies.map(({ status, text }) => `${status} ${text}`)).size).toBe(1);
    expect(replies[0].status).toBe(401);
  });

  it('takes a name in any case, or the mail address', async () => {
    for (const name of [user.username.toUpperCase(), email])
      expect((await logIn(api, name, PASSWORD)).status).toBe(200);
  });

  it('limits guesses from any number of addresses, known name or not, and spares its owner', async () => {
    const home = fromElsewhere();
    succeeded(await logIn(api, user.username, PASSWORD, home));
    for (const name of [user.username, unique('nobody')]) {
      const guesses = await Promise.all(
        Array.from({ length: 14 }, () => logIn(api, name, 'wrong')),
      );
      expect(guesses.map(({ status }) => status).sort()).toEqual([
        ...Array(10).fill(401),
        ...Array(4).fill(429),
      ]);
    }
    const refused = await logIn(api, user.username, PASSWORD);
    expect([refused.status, Number(refused.headers.get('retry-after')) > 0]).toEqual([429, true]);
    const atHome = Array.from({ length: 12 }, () => logIn(api, user.username, PASSWORD, home));
    expect(new Set((await Promise.all(atHome)).map(({ status }) => status))).toEqual(
      new Set([200]),
    );
  });

  it('ends a lock-out with a new password', async () => {
    await Promise.all(Array.from({ length: 11 }, () => logIn(api, user.username, 'wrong')));
    expect((await logIn(api, user.username, PASSWORD)).status).toBe(429);
    succeeded(await api.admin('PUT', `/users/${user.id}`, { password: 'a fresh start' }));
    expect((await logIn(api, user.username, 'a fresh start')).status).toBe(200);
  });

  it('gives a cookie that no other site can use, and that ends with the logout', async () => {
    const { body, headers } = await logIn(api, user.username, PASSWORD);
    const [cookie, ...flags] = headers.get('set-cookie')!.split('; ');
    expect(flags).toEqual(expect.arrayContaining(['HttpOnly', 'SameSite=Strict']));

    const logout = (more: Json) =>
      http(`${api.url}/admin/api/logout`, { method: 'POST', headers: { cookie, ...more } });
    expect((await logout({ origin: 'https://elsewhere.example' })).status).toBe(403);
    expect((await logout({ 'sec-fetch-site': 'same-site' })).status).toBe(403);
    expect((await logout({ origin: api.url })).status).toBe(204);
    expect([await statusWith(body.token), await statusWith(user.token)]).toEqual([401, 200]);
  });

  it.each([{ locked: true }, { enabled: false }, { password: 'another password' }])(
    'ends a session with the next request after %j',
    async (change) => {
      expect((await api.admin('PUT', `/users/${user.id}`, change)).status).toBe(200);
      expect(await statusWith(user.token)).toBe(401);
    },
  );

  it('changes a password for one who knows the old, and ends the other sessions', async () => {
    const other = succeeded(await logIn(api, user.username, PASSWORD));
    const change = (currentPassword?: string) =>
      user.admin('PUT', '/me', { password: 'a better password', currentPassword });
    expect(refusal(await change())).toEqual([400, 'currentPassword']);
    expect(refusal(await change('wrong'))).toEqual([403, 'currentPassword']);
    succeeded(await change(PASSWORD));
    expect([await statusWith(user.token), await statusWith(other.token)]).toEqual([200, 401]);
    expect((await logIn(api, user.username, PASSWORD)).status).toBe(401);
    expect((await logIn(api, user.username, 'a better password')).status).toBe(200);
  });

  it('resets a password by a mailed link, once, whatever host the request names', async () => {
    const ask = (username: string) =>
      post(
        '/password-resets',
        { username },
        { ...fromElsewhere(), 'x-forwarded-host': 'evil.example' },
      );
    const [known, unknown] = [await ask(email), await ask('nobody@mail.example')];
    expect([known.status, known.text]).toEqual([202, unknown.text]);
    await ask(user.username);

    const link = new URL(await mailbox.read(email, 1, /(http\S+)/));
    const second = await mailbox.read(email, 2, /form#(\S+)/);
    expect(link.origin).toBe(api.url);
    expect((await http(link.href)).text).toContain('<form>');
    const complete = (token: string, password = 'from the mail') =>
      post('/password-resets/complete', { token, password });
    expect(refusal(await complete(link.hash.slice(1), 'short'))).toEqual([400, 'password']);
    expect((await complete(link.hash.slice(1))).status).toBe(204);

    for (const spent of [link.hash.slice(1), second])
      expect(refusal(await complete(spent))).toEqual([400, 'token']);
    expect(await statusWith(user.token)).toBe(401);
    expect((await logIn(api, user.username, 'from the mail')).status).toBe(200);
    expect(mailbox.to('nobody@mail.example')).toEqual([]);
  });

  describe('with a second factor', () => {
    const challenge = async (headers?: Json) => {
      const { status, body, headers: sent } = await logIn(api, user.username, PASSWORD, headers);
      expect([status, body.type, body.token, sent.get('set-cookie')]).toEqual([
        401,
        'urn:coppice:problem:second-factor-required',
        undefined,
        null,
      ]);
      return body.challenge;
    };
    const answer = async (code: string, more: Json = {}) =>
      post('/login/second-factor', {
        code,
        challenge: more.challenge ?? (await challenge()),
        ...more,
      });

    async function enrolTotp() {
      const asked = { method: 'totp', password: PASSWORD };
      const begun = succeeded(await user.admin('POST', '/me/second-factor', asked));
      const totp = new TOTP({ secret: begun.secret });
      const confirm = (code: string) =>
        user.admin('POST', '/me/second-factor/confirm', { challenge: begun.challenge, code });
      expect(refusal(await confirm('12345'))).toEqual([400, 'code']);
      const [used, next] = [0, 30_000].map((ms) => totp.generate({ timestamp: Date.now() + ms }));
      return { used, next, secret: begun.secret, ...succeeded(await confirm(used)) };
    }

    it('takes each TOTP code and each recovery code once', async () => {
      const { used, next, recoveryCodes } = await enrolTotp();
      expect(await statusWith(await challenge())).toBe(401);
      expect((await answer(used)).status).toBe(401);
      for (const code of [next, recoveryCodes[0].toUpperCase()]) {
        const [first, second] = [await challenge(), await challenge()];
        const both = await Promise.all(
          [first, second].map((each) => answer(code, { challenge: each })),
        );
        expect(both.map(({ status }) => status).sort()).toEqual([200, 401]);
      }

      const path = '/me/second-factor/recovery-codes';
      const renewed = succeeded(await user.admin('POST', path, { password: PASSWORD }));
      expect((await answer(recoveryCodes[1])).status).toBe(401);
      expect(await statusWith((await answer(renewed.recoveryCodes[0])).body.token)).toBe(200);
    });

    it('stops guesses at the code, however many challenges they come with', async () => {
      const { next } = await enrolTotp();
      const statuses = [];
      for (let n = 0; n < 10; n++) statuses.push((await answer('nonsense')).status);
      expect([...new Set(statuses), (await answer(next)).status]).toEqual([401, 429]);
    });

    it('trusts a device for one user, until it is forgotten', async () => {
      const { recoveryCodes } = await enrolTotp();
      const { headers } = await answer(recoveryCodes[0], { trustDevice: true });
      const [cookie] = headers
        .getSetCookie()
        .find((each) => each.startsWith('coppice_device'))!
        .split(';');
      expect((await logIn(api, user.username, PASSWORD, { cookie })).status).toBe(200);
      expect((await logIn(api, user.username, 'wrong', { cookie })).status).toBe(401);

      const owner = user;
      user = await newUser(api);
      await enrolTotp();
      await challenge({ cookie });

      user = owner;
      const [device] = succeeded(await user.admin('GET', '/me/devices'))._embedded.devices;
      succeeded(await user.admin('DELETE', `/me/devices/${device.id}`));
      await challenge({ cookie });
    });

    it('mails a code that fits its own challenge alone', async () => {
      const asked = { method: 'mail', password: PASSWORD };
      const begun = succeeded(await user.admin('POST', '/me/second-factor', asked));
      const code = (nth: number) => mailbox.read(email, nth, /code is (\d+)/);
      succeeded(
        await user.admin('POST', '/me/second-factor/confirm', { ...begun, code: await code(1) }),
      );

      const [first, second] = [await challenge(), await challenge()];
      expect((await answer(await code(2), { challenge: second })).status).toBe(401);
      expect((await answer(await code(2), { challenge: first })).status).toBe(200);
      expect((await answer(await code(2), { challenge: first })).status).toBe(401);
    });

    it('lets an operator bring back a user who is locked out of everything', async () => {
      await enrolTotp();
      succeeded(await api.admin('PUT', `/users/${user.id}`, { locked: true }));
      expect((await platform.run('user', 'list')).stdout).toContain(
        `${user.username}\t${email}\tlocked, second factor: totp`,
      );
      const { stdout } = await platform.run(
        'user',
        'reset',
        user.username,
        '--remove-second-factor',
      );
      expect((await logIn(api, user.username, /Password: (\S+)/.exec(stdout)![1])).status).toBe(
        200,
      );
    });

    it('stores passwords as argon2id, and tokens and codes hashed', async () => {
      const { recoveryCodes } = await enrolTotp();
      const { token, device } = succeeded(await answer(recoveryCodes[0], { trustDevice: true }));
      const mongo = await Mongo.connect(platform.stack.env.MONGODB_URL);
      const all = ['users', 'tokens', 'tickets', 'audit'].map((name) =>
        mongo.database('security').collection(name).find().toArray(),
      );
      const stored = JSON.stringify(await Promise.all(all).finally(() => mongo.close()));

      expect(stored).toContain('$argon2id$');
      const secrets = [
        PASSWORD,
        token,
        device,
        recoveryCodes[1],
        recoveryCodes[1].replaceAll('-', ''),
      ];
      expect(secrets.filter((secret) => stored.includes(secret))).toEqual([]);
    });
  });

  it('records logins, refusals and changes, and finds them by filters', async () => {
    const site = await api.site();
    const page = await site.page('A title that auditors may not know');
    await site.import('id,parent\na,\nb,\nc,');
    await logIn(api, user.username, 'wrong', { 'x-forwarded-for': '192.0.2.7' });
    await user.in(site).admin('GET', `/nodes/${page.id}`);
    await user.admin('POST', '/logout');
    const deeds = async (query: string) =>
      succeeded(await api.admin('GET', `/audit?${query}`))
        ._embedded.entries.map(
          (entry: Json) => `${entry.resource} ${entry.action} ${entry.outcome}`,
        )
        .sort();

    await eventually(async () => {
      expect(await deeds(`actor=${user.username}`)).toEqual([
        'request GET /admin/api/trees/:tree/nodes/:id refused',
        'session login done',
        'session login refused',
        'session logout done',
      ]);
      expect(await deeds(`tree=${site.key}&outcome=done`)).toEqual([
        'job import done',
        'node publish done',
        'node publish done',
        'tree create done',
      ]);
    });
    expect(await deeds(`resourceId=${user.id}&resource=user`)).toEqual(['user create done']);
    expect(await deeds(`tree=${site.key}&to=2020-01-01`)).toEqual([]);
    const refused = await api.admin(
      'GET',
      `/audit?actor=${user.username}&action=login&outcome=refused`,
    );
    expect(refused.body._embedded.entries).toMatchObject([
      { address: '192.0.2.7', details: { reason: 'wrong-password' } },
    ]);
    expect((await api.admin('GET', `/audit?tree=${site.key}`)).text).not.toContain('auditors');
  });
});

import {
  ALL,
  editorOf,
  logIn,
  newRole,
  newUser,
  permit,
  protect,
  unique,
} from './support/accounts.js';
import { Api, type Json, type Site, eventually, refusal, succeeded } from './support/api.js';
import { sharedPlatforms } from './support/platform.js';

describe.each(sharedPlatforms('embedded'))(
  'users, groups, roles and tokens ($mode)',
  (platform) => {
    const { api } = platform;
    let site: Site;
    let context: string;
    beforeEach(async () => {
      site = await api.site();
      context = `tree:${site.key}`;
    });

    const newGroup = async (more: Json, by = api) =>
      succeeded(await by.admin('POST', '/groups', { name: unique('Group'), ...more }));
    const mayView = async (who: Api, locale = 'en') =>
      (await who.admin('GET', `/trees/${site.key}/nodes/${site.rootId}?locale=${locale}`)).status;

    it('gives roles through groups within groups, by locale, and takes them at once', async () => {
      const role = await newRole(api, { [context]: ['view'] });
      const inner = await newGroup({ roles: [{ role: role.name, locales: ['de'] }] });
      const outer = await newGroup({ groups: [inner.name] });
      const user = await newUser(api, [], { groups: [outer.id] });
      expect([await mayView(user, 'de'), await mayView(user)]).toEqual([200, 403]);
      expect((await user.admin('GET', '/me')).body.permissions).toEqual({ [context]: 64 });

      const cycle = await api.admin('PUT', `/groups/${inner.id}`, { groups: [outer.id] });
      expect(refusal(cycle)).toEqual([400, 'groups']);
      succeeded(await api.admin('DELETE', `/groups/${inner.id}`));
      expect(await mayView(user, 'de')).toBe(403);
      expect((await api.admin('GET', `/groups/${outer.id}`)).body.groups).toEqual([]);
    });

    it('takes a deleted role from its users, entries and tokens, unless a realm needs it', async () => {
      const { role, user } = await editorOf(site);
      await permit(site, { id: site.rootId }, [role, ALL]);
      const { token } = succeeded(await api.admin('POST', '/tokens', { name: 'T', role: role.id }));
      const realm = await protect(
        site,
        { id: site.rootId },
        { type: 'bearer_role', role: role.id },
      );
      expect((await api.admin('DELETE', `/roles/${role.id}`)).status).toBe(409);
      succeeded(await api.admin('DELETE', `/realms/${realm.id}`));

      succeeded(await api.admin('DELETE', `/roles/${role.id}`));
      expect([await mayView(user), await mayView(new Api(api.url, token))]).toEqual([403, 401]);
      expect((await api.admin('GET', `/users/${user.id}`)).body.roles).toEqual([]);
      expect((await api.admin('GET', `/permissions/${site.key}`)).body.total).toBe(0);
    });

    it('names the cause of bad input', async () => {
      const { username } = await newUser(api, [], { email: `${site.key}@mail.example` });
      const cases: [string, Json, Json[]][] = [
        ['/users', { username: username.toUpperCase() }, [409, 'username']],
        ['/users', { username: `${site.key}@mail.example` }, [409, 'username']],
        ['/users', { username: 'scheduler' }, [409, 'username']],
        ['/users', { username: unique('u'), email: `${site.key}@MAIL.example` }, [409, 'email']],
        ['/users', { username: unique('u'), roles: ['missing'] }, [400, 'roles.0']],
        ['/users', { username: unique('u'), password: 'short' }, [400, 'password']],
        ['/roles', { name: 'administrator' }, [409, 'name']],
        ['/roles', { name: unique('r'), permissions: { user: 64 } }, [400, 'permissions.user']],
        ['/roles', { name: unique('r'), permissions: { users: 128 } }, [400, 'permissions.users']],
        [
          '/roles',
          { name: unique('r'), system: 'site:a', permissions: { users: 64 } },
          [400, 'permissions.users'],
        ],
      ];
      for (const [path, body, expected] of cases)
        expect([body, refusal(await api.admin('POST', path, body))]).toEqual([body, expected]);
    });

    it('keeps the last administrator, even against two requests at once', async () => {
      for (const change of [
        { roles: [] },
        { locked: true },
        { enabled: false },
        { password: null },
      ])
        expect((await api.admin('PUT', '/users/admin', change)).body.type).toMatch(
          /last-administrator$/,
        );
      expect((await api.admin('DELETE', '/users/admin')).status).toBe(409);
      expect((await api.admin('DELETE', '/roles/Administrator')).status).toBe(409);

      const group = await newGroup({ roles: ['Administrator'] });
      const second = await newUser(api, [], { groups: [group.id] });
      const both = await Promise.all([
        api.admin('PUT', '/users/admin', { roles: [] }),
        api.admin('PUT', `/groups/${group.id}`, { roles: [] }),
      ]);
      succeeded(await api.admin('PUT', '/users/admin', { roles: ['Administrator'] }));
      succeeded(await api.admin('DELETE', `/users/${second.id}`));
      expect(both.map(({ status }) => status).sort()).toEqual([200, 409]);
    });

    it('creates an administrator from the command line', async () => {
      const name = unique('rescuer');
      const { stdout } = await platform.run('user', 'create', name, '--admin');
      const { token } = succeeded(await logIn(api, name, /Password: (\S+)/.exec(stdout)![1]));
      expect((await new Api(api.url, token).admin('GET', '/me')).body.administrator).toBe(true);
      succeeded(await api.admin('DELETE', `/users/${name}`));
      expect(await platform.run('user', 'reset', name)).toMatchObject({
        code: 1,
        stderr: expect.stringContaining('There is no user'),
      });
    });

    it('lets nobody grant what they do not hold, nor take over one who holds more', async () => {
      const areas = { users: ALL, roles: ALL, tokens: ALL };
      const { user: manager, role: own } = await editorOf(
        site,
        ['view', 'edit', 'security'],
        areas,
      );
      const higher = await newRole(api, { [context]: ['view', 'live'] });
      const [boss, group] = [await newUser(api, [higher]), await newGroup({ roles: [higher.id] })];
      const lower = await newRole(manager, { [context]: ['view'] });
      const member = await newRole(api, {}, { system: 'site:another' });
      const someone = { username: unique('user') };

      const attempts: [string, string, Json?][] = [
        ['POST', '/roles', { name: unique('r'), permissions: { [context]: ['live'] } }],
        ['POST', '/roles', { name: unique('r'), permissions: { 'tree:*': ['view'] } }],
        ['PUT', `/roles/${own.id}`, { permissions: { ...own.permissions, audit: ['view'] } }],
        ['PUT', `/roles/${higher.id}`, { permissions: {} }],
        ['POST', '/users', { ...someone, roles: ['Administrator'] }],
        ['POST', '/users', { ...someone, roles: [member.id] }],
        ['POST', '/users', { ...someone, groups: [group.id] }],
        ['PUT', `/users/${manager.id}`, { roles: [own.id, higher.id] }],
        ['PUT', `/users/${boss.id}`, { password: 'taken over' }],
        ['PUT', '/users/admin', { email: 'mine@mail.example' }],
        ['DELETE', `/users/${boss.id}/second-factor`],
        ['POST', '/groups', { name: unique('g'), groups: [group.id] }],
        ['POST', '/tokens', { name: 'T', role: higher.id }],
        ['PUT', `/permissions/${site.key}/${site.rootId}`, { permissions: { [own.id]: ALL } }],
      ];
      for (const attempt of attempts)
        expect([attempt, (await manager.admin(...attempt)).status]).toEqual([attempt, 403]);
      succeeded(await manager.admin('POST', '/users', { ...someone, roles: [lower.id] }));
    });

    it('lets nobody get round an entry that denies them', async () => {
      const section = await site.page('Section');
      const secret = await site.page('Secret', section);
      const { user: manager, role: own } = await editorOf(site, ALL, { users: ALL, roles: ALL });
      const [shut, blank] = [await newRole(api), await newRole(api)];
      const group = await newGroup({ roles: [shut.id] });
      succeeded(await api.admin('PUT', `/users/${manager.id}`, { groups: [group.id] }));
      await permit(site, secret, [shut, 0]);

      const attempts: [string, string, Json?][] = [
        ['PUT', `/users/${manager.id}`, { groups: [] }],
        ['PUT', `/groups/${group.id}`, { roles: [] }],
        ['PUT', `/groups/${group.id}`, { roles: [{ role: shut.id, locales: ['de'] }] }],
        ['DELETE', `/groups/${group.id}`],
        ['DELETE', `/roles/${shut.id}`],
        ['POST', '/users', { username: unique('twin'), roles: [own.id] }],
        [
          'PUT',
          `/permissions/${site.key}/${section.id}`,
          { permissions: { [blank.id]: ['view'] } },
        ],
        ['DELETE', `/permissions/${site.key}/${secret.id}`],
        [
          'POST',
          '/realms',
          { name: 'R', tree: site.key, nodeId: section.id, type: 'bearer_user', users: [] },
        ],
      ];
      for (const attempt of attempts)
        expect([attempt, (await manager.admin(...attempt)).status]).toEqual([attempt, 403]);
    });

    it('lets nobody gain by an entry for a role that another of theirs overrules', async () => {
      const section = await site.page('Section');
      const page = await site.page('Page', section);
      const [editor, steward] = [await newRole(api, { [context]: 126 }), await newRole(api)];
      const mine = (await newUser(api, [editor, steward])).in(site);
      await permit(site, section, [steward, ['view', 'security']]);
      for (const node of [section, page])
        await expect(permit(mine, node, [steward, 65], [editor, 126])).rejects.toThrow('403');
      await permit(mine, page, [editor, ['view']]);
    });

    it('takes more than the area to change what a tree serves, or where', async () => {
      const { user } = await editorOf(site, ['view', 'edit'], { trees: ALL });
      for (const change of [
        { fallbacks: { de: 'en' } },
        { locales: ['de'] },
        { hosts: ['a.example'] },
      ])
        expect([change, (await user.in(site).admin('PUT', '', change)).status]).toEqual([
          change,
          403,
        ]);
      expect(
        (await user.admin('POST', '/trees', { key: unique('t'), hosts: ['a.example'] })).status,
      ).toBe(403);
      succeeded(await user.in(site).admin('PUT', '', { name: 'New', locales: ['en', 'de'] }));
    });

    it('limits a token to its role and to what its owner still holds', async () => {
      const { user, role } = await editorOf(site, ALL, { tokens: ALL });
      const reader = await newRole(api, { [context]: ['view'], tokens: ALL });
      const made = succeeded(
        await user.admin('POST', '/tokens', { name: 'Reader', role: reader.name }),
      );
      const program = new Api(api.url, made.token);
      const create = await program.admin('POST', `/trees/${site.key}/nodes`, { title: 'No' });
      expect([await mayView(program), create.status]).toEqual([200, 403]);
      expect((await program.admin('POST', '/tokens', { name: 'More' })).body.role).toBe(reader.id);
      expect((await program.admin('GET', '/me')).text).not.toContain(user.username);
      expect((await program.admin('PUT', '/me', { name: 'No' })).status).toBe(403);

      succeeded(await api.admin('PUT', `/roles/${role.id}`, { permissions: {} }));
      expect(await mayView(program)).toBe(403);
      succeeded(await api.admin('PUT', `/users/${user.id}`, { locked: true }));
      expect(await mayView(program)).toBe(401);
    });

    it('issues, expires and revokes API tokens', async () => {
      const lasting = succeeded(await api.admin('POST', '/tokens', { name: 'Deploy' }));
      const expiresAt = new Date(Date.now() + 1000).toISOString();
      const brief = succeeded(await api.admin('POST', '/tokens', { name: 'Brief', expiresAt }));
      const heir = succeeded(
        await new Api(api.url, brief.token).admin('POST', '/tokens', { name: 'Heir' }),
      );
      expect(heir.expiresAt).toBe(expiresAt);
      expect((await api.admin('GET', '/tokens?all=true&limit=1000')).text).not.toContain(
        lasting.token,
      );
      await eventually(async () => expect(await mayView(new Api(api.url, brief.token))).toBe(401));

      expect(await mayView(new Api(api.url, lasting.token))).toBe(200);
      expect((await api.admin('DELETE', `/tokens/${lasting.id}`)).status).toBe(204);
      expect(await mayView(new Api(api.url, lasting.token))).toBe(401);
    });

    it("runs a task with its starter's rights, in the project's own context", async () => {
      const { user } = await editorOf(site, ['view'], { tasks: ALL });
      const run = async (by: Api, name: string, args = {}) =>
        by.finished(
          `/jobs/${succeeded(await by.admin('POST', `/tasks/${name}/runs`, { args })).id}`,
        );
      const planted = await run(user, 'plant', { tree: site.key, titles: ['No'] });
      expect(planted.error.detail).toContain('lack the permission "add"');
      expect((await user.admin('GET', '/tasks')).text).not.toContain('till');
      expect((await user.admin('POST', '/tasks/till/runs')).status).toBe(403);

      const clerk = await newUser(api, [await newRole(api, { tasks: ALL, shop: ['view', 'add'] })]);
      expect((await run(clerk, 'till')).output).toEqual(['May edit: false']);
      expect((await clerk.admin('GET', '/tasks/plant/runs')).body.total).toBe(0);
      expect((await user.admin('GET', '/tasks/plant/runs')).body.total).toBe(1);
    });
  },
);

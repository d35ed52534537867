import { type User, newRole, newUser, permit, protect, unique } from './accounts.js';
import { type Json, type Site, succeeded } from './api.js';
import { redirect, upload } from './own-trees.js';
import { PASSWORD } from './platform.js';

export interface Call {
  /** The values of the path's parameters. `tree` is the site's key, and `id` a new page's. */
  params?: Json;
  query?: string;
  body?: Json;
  /** `tree`: the wrong tree and the wrong locale are refused. `locale`: only the latter is. */
  scope?: 'tree' | 'locale';
  /** For a list: what it shows to those with rights in the tree, and to no others. */
  listed?: string;
  /** What it answers once it is let in, if that is no success. */
  status?: number;
}

/** Sets up, as an administrator, what a request of this user needs. */
type Prepare = (site: Site, user: User) => Call | Promise<Call>;

const onPage =
  (body?: Json, more: Json = {}): Prepare =>
  async (site) => {
    const page = await site.page(unique('Page'));
    await site.save(page, { title: 'Draft' });
    return { params: { id: page.id, nodeId: page.id, number: 1, ...more }, body, scope: 'tree' };
  };

const inTrash: Prepare = async (site) => {
  const item = await site.delete(await site.page(unique('Trashed')));
  succeeded(await site.api.admin('GET', item));
  return { params: { id: item.split('/').at(-1) }, scope: 'tree' };
};

const ofRealm =
  (body?: Json): Prepare =>
  async (site) => {
    const { id } = await protect(site, await site.page(unique('Protected')));
    return { params: { id }, body, scope: 'tree' };
  };

const ofNew =
  (resource: string, made: () => Json, body?: Json): Prepare =>
  async ({ api }) => ({
    params: { id: succeeded(await api.admin('POST', resource, made())).id },
    body,
  });

const ofUser = (body?: Json) => ofNew('/users', () => ({ username: unique('user') }), body);
const ofGroup = (body?: Json) => ofNew('/groups', () => ({ name: unique('Group') }), body);
const ofRole = (body?: Json) => ofNew('/roles', () => ({ name: unique('Role') }), body);

const newLink = async (site: Site) => {
  const body = { tree: site.key, nodeId: (await site.draft(unique('Linked'))).id };
  return succeeded(await site.api.admin('POST', '/preview-links', body)).id;
};

const ofRedirect =
  (body?: Json): Prepare =>
  async (site) => ({
    params: { id: (await redirect(site, { source: `/${unique('old')}`, target: '/' })).id },
    body,
    scope: body ? 'tree' : 'locale',
  });

const missing =
  (body?: Json): Prepare =>
  () => ({ params: { id: 'x', deliveryId: 'x' }, body, status: 404 });
const plain: Prepare = () => ({});
/** No permission is enough for these. */
const ofAdministrators: Prepare = () => ({ status: 403 });
const inTree: Prepare = () => ({ scope: 'tree' });
const settings =
  (scope: Call['scope'], body?: Json): Prepare =>
  () => ({ scope, body, query: 'force=true' });
const proof = { password: PASSWORD };
const NODE = '/trees/{tree}/nodes/{id}';

/** A request for each admin route that takes a token. */
export const ADMIN_ROUTES: Record<string, Prepare> = {
  'POST /logout': plain,
  'GET /me': plain,
  'PUT /me': () => ({ body: { name: 'A name' } }),
  'POST /me/second-factor': () => ({ body: { method: 'totp', ...proof } }),
  'POST /me/second-factor/confirm': () => ({ body: { challenge: 'x', code: '1' }, status: 400 }),
  'POST /me/second-factor/recovery-codes': () => ({ body: proof, status: 409 }),
  'POST /me/second-factor/remove': () => ({ body: proof }),
  'GET /me/devices': plain,
  'DELETE /me/devices/{id}': () => ({ params: { id: 'x' }, status: 404 }),

  'GET /users': plain,
  'POST /users': () => ({ body: { username: unique('user') } }),
  'GET /users/{id}': ofUser(),
  'PUT /users/{id}': ofUser({ locked: true }),
  'DELETE /users/{id}': ofUser(),
  'DELETE /users/{id}/second-factor': ofUser(),
  'GET /groups': plain,
  'POST /groups': () => ({ body: { name: unique('Group') } }),
  'GET /groups/{id}': ofGroup(),
  'PUT /groups/{id}': ofGroup({ roles: [] }),
  'DELETE /groups/{id}': ofGroup(),
  'GET /security-contexts': ({ key }) => ({ listed: key, query: 'any=locale' }),
  'GET /roles': plain,
  'POST /roles': () => ({ body: { name: unique('Role') } }),
  'GET /roles/{id}': ofRole(),
  'PUT /roles/{id}': ofRole({ permissions: {} }),
  'DELETE /roles/{id}': ofRole(),
  'GET /tokens': plain,
  'POST /tokens': () => ({ body: { name: 'A token' } }),
  'DELETE /tokens/{id}': async (_, user) => ({
    params: { id: (await user.admin('POST', '/tokens', { name: 'A token' })).body.id },
  }),
  'GET /audit': plain,

  'GET /permissions/{tree}': async (site) => {
    const page = await site.page(unique('Page'));
    await permit(site, page, [await newRole(site.api), 0]);
    return { listed: page.id, query: 'limit=1000' };
  },
  'GET /permissions/{tree}/{nodeId}': onPage(),
  'PUT /permissions/{tree}/{nodeId}': onPage({ permissions: {} }),
  'DELETE /permissions/{tree}/{nodeId}': onPage(),
  'GET /permissions/{tree}/{nodeId}/explanation': async (site, user) => ({
    ...(await onPage()(site, user)),
    query: `user=${(await newUser(site.api)).id}`,
  }),
  'GET /realms': async (site, user) => ({
    listed: (await ofRealm()(site, user)).params.id,
    query: `tree=${site.key}&limit=1000`,
  }),
  'POST /realms': ({ key, rootId }) => ({
    body: {
      name: 'R',
      tree: key,
      nodeId: rootId,
      type: 'bearer_user',
      users: [],
      behaviour: 'none',
    },
    scope: 'tree',
  }),
  'GET /realms/{id}': ofRealm(),
  'PUT /realms/{id}': ofRealm({ name: 'Another' }),
  'DELETE /realms/{id}': ofRealm(),
  'GET /preview-links': async (site) => ({ listed: await newLink(site) }),
  'POST /preview-links': ({ key, rootId }) => ({
    body: { tree: key, nodeId: rootId },
    scope: 'tree',
  }),
  'DELETE /preview-links/{id}': async (site) => ({
    params: { id: await newLink(site) },
    scope: 'tree',
  }),

  'GET /trees': ({ key }) => ({ listed: key, query: 'limit=10000&any=locale' }),
  'POST /trees': () => ({ body: { key: unique('t') } }),
  'GET /trees/{tree}': () => ({ scope: 'tree', query: 'any=locale' }),
  'PUT /trees/{tree}': () => ({ body: { name: 'Renamed' }, scope: 'tree' }),
  // Refused for its content, which is told only to one who may delete it.
  'DELETE /trees/{tree}': () => ({ scope: 'tree', status: 409 }),
  'GET /trees/{tree}/overview': () => ({ scope: 'tree', query: 'locale=en' }),
  'GET /trees/{tree}/list.csv': inTree,
  'POST /live-preview/{tree}/{id}': onPage(),
  'GET /trees/{tree}/nodes': inTree,
  'POST /trees/{tree}/nodes': () => ({ body: { title: 'New' }, scope: 'tree' }),
  [`GET ${NODE}`]: onPage(),
  [`PUT ${NODE}`]: async (site, user) => ({
    ...(await onPage({ title: 'Changed' })(site, user)),
    query: 'force=true',
  }),
  [`DELETE ${NODE}`]: onPage(),
  [`POST ${NODE}/move`]: async (site, user) =>
    onPage({ parentId: (await site.page(unique('Parent'))).id })(site, user),
  [`POST ${NODE}/copy`]: onPage({}),
  [`POST ${NODE}/copy-locale`]: async (site) => ({
    params: { id: (await site.draft(unique('Seite'), {}, 'locale=de')).id },
    body: { from: 'de' },
    scope: 'tree',
  }),
  [`POST ${NODE}/undelete`]: async (site) => {
    const page = await site.page(unique('Trashed'));
    await site.delete(page);
    return { params: { id: page.id }, scope: 'tree' };
  },
  [`POST ${NODE}/{action}`]: onPage(undefined, { action: 'publish' }),
  [`PUT ${NODE}/schedule`]: onPage({ publishAt: null }),
  [`GET ${NODE}/usages`]: onPage(),
  [`GET ${NODE}/versions`]: onPage(),
  [`GET ${NODE}/versions/{number}`]: onPage(),
  [`GET ${NODE}/versions/{number}/diff`]: onPage(),
  [`POST ${NODE}/versions/{number}/restore`]: onPage(),
  [`POST ${NODE}/discard`]: onPage(),
  'POST /trees/{tree}/bulk': async (site) => ({
    body: { action: 'publish', ids: [(await site.draft(unique('Page'))).id] },
    scope: 'tree',
  }),
  'GET /trees/{tree}/visits': () => ({ query: 'any=locale', scope: 'tree' }),
  'GET /trees/{tree}/translations': () => ({ query: 'locale=de', scope: 'tree' }),
  'POST /trees/{tree}/imports': () => ({ body: `id,parent\n${unique('row')},`, scope: 'tree' }),
  'GET /trees/{tree}/export': () => ({ query: 'format=csv', scope: 'tree' }),
  ...Object.fromEntries(
    ['security', 'content', 'trash', 'cache', 'media'].flatMap((service) =>
      ['GET', 'PUT'].map((method) => [`${method} /backup/${service}`, ofAdministrators]),
    ),
  ),
  'POST /backup/content/clear': ofAdministrators,
  'GET /jobs/{id}': async (site) => {
    const job = succeeded(await site.admin('POST', '/imports', `id,parent\n${unique('row')},`));
    // It is another user's.
    return { params: { id: job.id }, status: 404 };
  },
  'GET /settings': settings('locale'),
  'PUT /settings': settings('locale', { fields: {} }),
  'GET /trees/{tree}/settings': settings('tree'),
  'PUT /trees/{tree}/settings': settings('tree', { fields: {} }),
  'GET /search/{tree}': () => ({ query: 'q=page', scope: 'tree' }),
  'GET /redirects': () => ({ scope: 'locale' }),
  'POST /redirects': ({ key }) => ({
    body: { site: key, source: `/${unique('old')}`, target: '/' },
    scope: 'tree',
  }),
  'GET /redirects/{id}': ofRedirect(),
  'PUT /redirects/{id}': ofRedirect({ status: 302 }),
  'DELETE /redirects/{id}': async (site, user) => ({
    ...(await ofRedirect()(site, user)),
    scope: 'tree',
  }),
  'POST /media': () => ({ body: 'Some text', scope: 'locale' }),
  'PUT /media/{id}/file': async ({ api }) => ({
    params: { id: (await upload(api, 'Some text')).id },
    body: 'Another text',
    scope: 'locale',
  }),
  'GET /types': plain,
  'GET /settings-types': plain,
  'GET /collections': plain,
  'GET /tasks': plain,
  'POST /tasks/{name}/runs': () => ({ params: { name: 'plant' }, body: { args: { titles: [] } } }),
  'GET /tasks/{name}/runs': () => ({ params: { name: 'plant' } }),

  'GET /trash': async (site, user) => ({
    listed: (await inTrash(site, user)).params.id,
    query: `tree=${site.key}`,
  }),
  'POST /trash': () => ({ body: { resourceKey: 'invoices', resource: { number: unique('n') } } }),
  'DELETE /trash': () => ({ query: 'resourceKey=nothing' }),
  'GET /trash/{id}': inTrash,
  'POST /trash/{id}/restore': inTrash,
  'DELETE /trash/{id}': inTrash,

  'POST /republish': () => ({ body: { tree: 'missing' }, status: 404 }),
  'POST /rebuilds': () => ({ body: { tree: 'missing' }, status: 404 }),
  'GET /rebuilds/{id}': () => ({ params: { id: 'x' }, status: 404 }),
  'GET /projection': plain,
  'GET /projection/differences': ofAdministrators,
  'GET /projection/{tree}/differences': ofAdministrators,
  'GET /access-model/differences': ofAdministrators,
  ...Object.fromEntries(
    ['content', 'tree', 'cache', 'gateway'].map((name) => [`GET /status/${name}`, plain]),
  ),
  'GET /services': plain,
  'GET /search-index': plain,
  'POST /search-index/rebuild': plain,
  'GET /dead-letters': () => ({ query: 'page=0', status: 400 }),
  'POST /dead-letters/{id}/replay': () => ({ params: { id: 'x' }, status: 404 }),
  'DELETE /dead-letters/{id}': () => ({ params: { id: 'x' }, status: 404 }),
  'POST /cache-purges': () => ({ body: { urls: ['/nothing'] } }),
  'GET /webhooks': plain,
  'POST /webhooks': () => ({ body: { url: 'none' }, status: 400 }),
  'GET /webhooks/{id}': missing(),
  'PUT /webhooks/{id}': missing({ enabled: true }),
  'DELETE /webhooks/{id}': missing(),
  'POST /webhooks/{id}/secret': missing({ overlapHours: 1 }),
  'POST /webhooks/{id}/ping': missing(),
  'GET /webhooks/{id}/deliveries': missing(),
  'POST /webhooks/{id}/deliveries/{deliveryId}/redeliver': missing(),
  'GET /cache-targets': plain,
  'POST /cache-targets': () => ({ body: { kind: 'none' }, status: 400 }),
  'DELETE /cache-targets/{id}': () => ({ params: { id: 'x' }, status: 404 }),
};

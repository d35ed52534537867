import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { logIn, newRole, newUser, protect } from './support/accounts.js';
import { Api, type Json, type Site, eventually, succeeded } from './support/api.js';
import { picture, redirect, upload } from './support/own-trees.js';
import { PASSWORD, RunningPlatform, coppice, scratchFolder } from './support/platform.js';

describe('content that moves from one machine to a cluster', () => {
  const folder = scratchFolder();
  const [backup, exported] = [join(folder, 'all.backup'), join(folder, 'site.jsonl')];
  let source: RunningPlatform;
  let target: RunningPlatform;
  let site: Site;
  let nodes: Record<string, Json>;
  let trashed: string;

  async function run(platform: RunningPlatform, ...args: string[]) {
    const { code, stdout, stderr } = await platform.run(...args);
    if (code !== 0) throw new Error(stderr);
    return stdout;
  }

  /** What visitors and editors get, whatever host it comes from. */
  async function answers(api: Api) {
    const paths = [
      ...['/show', '/de/schau', '/old-name', '/gone', '/members'].map((path) =>
        site.pagePath(path),
      ),
      `/show?site=${site.key}`,
      `/sitemap.xml?site=${site.key}`,
      `/api/common_content?site=${site.key}`,
      `/api/trees/${site.key}`,
      nodes.file.url,
    ];
    const replies = await Promise.all(paths.map((path) => api.get(path)));
    const { status, title, publishAt, fields } = succeeded(
      await api.admin('GET', `/trees/${site.key}/nodes/${nodes.friend.id}`),
    );
    const { rootId } = succeeded(await api.admin('GET', `/trees/${site.key}`));
    const texts = replies.map((reply) => [
      reply.status,
      reply.status === 401 ||
        reply.text.replaceAll(api.url, '').replaceAll(rootId, 'root').split('\n').sort(),
    ]);
    return { texts, draft: { status, title, publishAt, fields } };
  }

  beforeAll(async () => {
    const args = ['--project', resolve('test/project')];
    [source, target] = await Promise.all([
      RunningPlatform.start('embedded', { args }),
      RunningPlatform.start('cluster', { args }),
    ]);
    const { api } = source;
    site = await api.site();
    const media = await api.existing('media');
    const album = await media.draft('Album');
    const file = await upload(
      api,
      await picture().png().toBuffer(),
      `name=red.png&alt=Red&parentId=${album.id}`,
    );
    const friend = await site.page('Old name', undefined, {
      type: 'article',
      fields: { lead: 'Needle' },
    });
    await site.republish(friend, { slug: 'friend' });
    await site.save(friend, { title: 'Drafted' });
    await site.admin('PUT', `/nodes/${friend.id}/schedule`, { publishAt: '2090-01-01T00:00:00Z' });
    const show = await site.page('Show', undefined, {
      type: 'showcase',
      fields: { friend: friend.id, picture: { id: file.id } },
    });
    await site.republish(show, { title: 'Schau', fields: { picture: { id: file.id } } }, 'de');
    succeeded(
      await site.admin('PUT', '/settings?force=true', { fields: { main_color: '#123456' } }),
    );
    await protect(site, await site.page('Members'));
    await redirect(site, { source: '/gone', page: show.id });
    trashed = await site.delete(await site.page('Binned'));
    nodes = { file, friend, show };
    await site.read();
  });
  afterAll(() => Promise.all([source, target].map((platform) => platform?.remove())));

  it('gives the same answers after export and import, with references and media', async () => {
    await run(source, 'export', exported, '--tree', site.key);
    expect(await run(target, 'import', exported, '--tree', site.key, '--dry-run')).toContain(
      'would be uploaded first: 1',
    );
    expect((await target.api.admin('GET', `/trees/${site.key}`)).status).toBe(404);

    await run(target, 'import', exported, '--tree', site.key);
    expect(await answers(target.api)).toEqual(await answers(source.api));
    expect(await run(target, 'import', exported, '--tree', site.key)).toMatch(
      /rows: \d+ unchanged\./,
    );
  });

  it('is backed up as it was at one moment, while it is written to', async () => {
    const { api } = source;
    const pairs = await api.site();
    let writing = true;
    // Each role is made before its page, and the two are kept by different services.
    const writer = (async () => {
      for (let n = 0; writing; n++) {
        await newRole(api, {}, { name: `pair-${n}` });
        await pairs.page(`pair-${n}`);
      }
    })();
    await run(source, 'backup', backup).finally(() => (writing = false));
    await writer;
    expect(statSync(backup).mode & 0o777).toBe(0o600);

    expect((await target.run('restore', backup)).stderr).toMatch(/not empty.*--replace/);
    const { token } = (await logIn(target.api, 'admin', PASSWORD)).body;
    const restored = await coppice(folder, [
      'restore',
      backup,
      '--replace',
      '--url',
      target.api.url,
      '--token',
      token,
    ]);
    expect(restored).toMatchObject({ code: 0, stderr: '' });

    const total = async (path: string) => succeeded(await target.api.admin('GET', path)).total;
    const [roles, pages] = [
      await total('/roles?search=pair-'),
      await total(`/trees/${pairs.key}/nodes`),
    ];
    expect(pages).toBeGreaterThan(0);
    expect([0, 1]).toContain(roles - pages);
  });

  it('gives the same answers after a restore, with history, trash, search and logins', async () => {
    const { api } = target;
    expect(await answers(api)).toEqual(await answers(source.api));
    const versions = `/trees/${site.key}/nodes/${nodes.friend.id}/versions`;
    expect((await api.admin('GET', versions)).body).toEqual(
      (await source.api.admin('GET', versions)).body,
    );
    await eventually(async () =>
      expect((await api.get(`/api/search?site=${site.key}&q=needle`)).body.total).toBe(1),
    );
    await eventually(async () => succeeded(await api.admin('POST', `${trashed}/restore`)));
    expect((await logIn(api, 'admin', PASSWORD)).status).toBe(200);
    expect((await (await api.existing(site.key)).page('After')).url).toBe('/after');
  });

  it('can be set back on the platform that it came from, but not by a damaged file', async () => {
    const before = await answers(source.api);
    const user = await newUser(source.api);
    await site.delete(nodes.show);
    const bytes = readFileSync(backup);
    for (const damaged of [
      bytes.subarray(0, -20),
      Buffer.concat([bytes.subarray(0, 900), bytes.subarray(901)]),
      readFileSync(exported),
    ]) {
      writeFileSync(join(folder, 'damaged'), damaged);
      expect((await source.run('restore', join(folder, 'damaged'), '--replace')).stderr).toContain(
        'damaged',
      );
    }
    expect((await user.admin('GET', '/me')).status).toBe(200);

    await run(source, 'restore', backup, '--replace');
    expect(await answers(source.api)).toEqual(before);
    expect((await user.admin('GET', '/me')).status).toBe(401);
    expect([source.output, target.output].join()).not.toContain('"level":50');
  });

  // Never make this file anew: it stands for what users have stored.
  it('opens a backup of version 0.1', async () => {
    await run(source, 'restore', resolve('test/fixtures/0.1.backup'), '--replace');
    const { api } = source;
    const kept = await api.existing('kept');
    const list = async (path: string) =>
      Object.values<Json[]>(succeeded(await api.admin('GET', path))._embedded)[0];

    expect((await kept.visit('/oak/leaf')).body.redirect.location).toBe('/old-oak/leaf');
    expect((await kept.visit('/gone')).body.item).toMatchObject({
      title: 'Oak',
      content: '<p>Acorns</p>',
    });
    expect([await kept.urls('de'), (await kept.visit('/members')).status]).toEqual([
      ['/de', '/de/eiche'],
      401,
    ]);
    succeeded(await api.get(`${kept.pagePath('/members')}&password=sesame`));
    const oak = await kept.node({ id: 'oak' });
    expect([oak.title, oak.publishAt]).toEqual(['Drafted', '2090-01-01T00:00:00.000Z']);
    expect((await list(`/trees/kept/nodes/${oak.id}/versions`)).length).toBeGreaterThan(1);
    expect(await list('/trash')).toMatchObject([{ title: 'Binned' }]);
    expect(await list('/webhooks')).toMatchObject([{ name: 'Kept', enabled: false }]);
    const [file] = await list('/trees/media/nodes');
    expect(await (await fetch(`${api.url}/media/${file.id}`)).text()).toBe('Some notes');
    const editor = new Api(api.url, succeeded(await logIn(api, 'editor', PASSWORD)).token);
    succeeded(await editor.admin('POST', '/trees/kept/nodes?action=publish', { title: 'New' }));
    await run(source, 'verify');
  });
});

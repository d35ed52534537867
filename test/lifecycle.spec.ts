import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { type AddressInfo, connect, createServer } from 'node:net';
import { join, resolve } from 'node:path';
import { Mongo } from '#platform';
import { editorOf, permit } from './support/accounts.js';
import { Api, type Json, type Site, eventually, succeeded, wideCsv } from './support/api.js';
import { RunningPlatform, coppice, isAlive, modesOf, scratchFolder } from './support/platform.js';

function pidsOf(platform: RunningPlatform): number[] {
  const services = Object.values<Json>(platform.server.services ?? {}).map(({ pid }) => pid);
  return [...Object.values<number>(platform.stack.pids), ...services];
}

/** Takes away all that the steps after the first have added. */
async function turnIntoFormat1(platform: RunningPlatform) {
  const mongo = await Mongo.connect(platform.stack.env.MONGODB_URL);
  const [content, security] = [mongo.database('content'), mongo.database('security')];
  await content.collection('nodes').dropIndex('parents');
  await security.collection('users').dropIndexes();
  await security
    .collection('users')
    .updateMany({}, [{ $project: { username: 1, passwordHash: 1 } }]);
  await security
    .collection('tokens')
    .updateMany({}, { $unset: { role: 1 }, $set: { username: 'admin' } });
  await security.collection('counters').updateMany({}, { $unset: { policy: 1 } });
  for (const name of ['policy', 'secrets']) await security.collection(name).deleteMany({});
  for (const database of [content, security])
    await database.collection('format').updateOne({}, { $set: { version: 1 } });
  await mongo.close();
}

describe.each(modesOf('embedded'))('starting and stopping (%s)', (mode) => {
  const options = {
    folder: scratchFolder(),
    env: { COPPICE_ADMIN_PASSWORD: '' },
    args: ['--project', resolve('examples/demo')],
  };
  let platform: RunningPlatform;
  let password: string;
  const login = async () =>
    (
      await new Api(platform.server.url, '').admin('POST', '/login', {
        username: 'admin',
        password,
      })
    ).status;

  beforeAll(async () => {
    platform = await RunningPlatform.start(mode, options);
    password = /Admin login: admin \/ (\S+)/.exec(platform.output)![1];
  });
  afterAll(() => platform.remove());

  it('serves the demo as the default site, and prints a login that works', async () => {
    await platform.api.site();
    expect(platform.output).toContain(`${platform.server.url}/docs`);
    expect(platform.output).not.toContain('"level"');
    expect((await platform.api.get('/de/b%C3%A4ume/hasel')).text).toContain('<h1>Hasel</h1>');
    expect(await login()).toBe(200);
  });

  it('says so when its data folder is in use', async () => {
    const second = await platform.run(mode === 'cluster' ? 'cluster' : 'start', '--port', '0');
    expect([second.code, second.stderr]).toEqual([
      1,
      expect.stringContaining(String(platform.process.pid)),
    ]);
    expect((await platform.api.admin('GET', '/trees')).status).toBe(200);
  });

  it('loses no acknowledged write to kill -9, and takes up a running import', async () => {
    const site = await platform.api.site();
    const { id } = succeeded(await site.admin('POST', '/imports?publish=true', wideCsv(2500)));
    await eventually(async () =>
      expect((await site.api.admin('GET', `/jobs/${id}`)).body.progress.done).toBeGreaterThan(0),
    );
    await site.page('Last words');
    const pids = pidsOf(platform);
    for (const pid of [platform.process.pid!, ...pids]) process.kill(pid, 'SIGKILL');
    await platform.stop();

    platform = await RunningPlatform.start(mode, options);
    site.api = platform.api;
    expect((await site.api.finished(`/jobs/${id}`)).report).toMatchObject({
      created: 2500,
      unchanged: 0,
    });
    await eventually(async () => expect(await site.urls()).toHaveLength(2502));
    expect([platform.output.includes(password), await login()]).toEqual([false, 200]);
  });

  let site: Site;
  let token: string;

  it('leaves no process behind after Ctrl-C', async () => {
    site = await platform.api.site();
    await site.page('Kept');
    ({ token } = succeeded(await platform.api.admin('POST', '/tokens', { name: 'Kept' })));
    await turnIntoFormat1(platform);
    const pids = pidsOf(platform);
    const idle = connect(Number(new URL(platform.server.url).port), '127.0.0.1').on(
      'error',
      () => undefined,
    );
    await once(idle, 'connect');
    expect(await platform.stop('SIGINT')).toBe(0);
    expect(pids.filter(isAlive)).toEqual([]);
  });

  it('migrates its data from format 1', async () => {
    password = 'a new password';
    platform = await RunningPlatform.start(mode, {
      ...options,
      env: { COPPICE_ADMIN_PASSWORD: password },
    });
    site.api = new Api(platform.server.url, token);
    expect([await site.urls(), await login()]).toEqual([['/', '/kept'], 200]);
    const editor = await editorOf(site, ['view']);
    await permit(site, { id: site.rootId }, [editor.role, 0]);
    await permit(site, await site.page('Theirs', await site.page('Deep')), [editor.role, ['view']]);
    expect((await editor.site.admin('GET', '/nodes')).body.total).toBe(1);
  });

  it('refuses data of a newer format, and leaves no process behind after kill -9', async () => {
    const mongo = await Mongo.connect(platform.stack.env.MONGODB_URL);
    const format = mongo.database('content').collection('format');
    expect(await format.findOneAndUpdate({}, { $set: { version: 99 } })).toMatchObject({
      version: 3,
    });
    await mongo.close();
    const pids = pidsOf(platform);
    await platform.stop('SIGKILL');
    await eventually(() => expect(pids.filter(isAlive)).toEqual([]));

    await expect(RunningPlatform.start(mode, options)).rejects.toThrow(
      /coppice_content has format 99/,
    );
  });
});

describe('a start that cannot work', () => {
  it('still shows the new password, and a refused seed is tried again', async () => {
    const folder = scratchFolder();
    writeFileSync(
      join(folder, 'coppice.config.ts'),
      "export default { trees: [{ key: 'site', seed: { en: 'seed.csv' } }] };",
    );
    writeFileSync(join(folder, 'seed.csv'), 'id,parent\na,missing\n');
    const taken = createServer().listen(0, '127.0.0.1');
    await once(taken, 'listening');
    const port = String((taken.address() as AddressInfo).port);
    const failed = await coppice(folder, ['start', '--port', port], {
      COPPICE_ADMIN_PASSWORD: '',
    }).finally(() => taken.close());
    expect(failed).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('is in use'),
      stdout: expect.stringMatching(/admin \/ \S{16}/),
    });

    const refused = await RunningPlatform.start('embedded', { folder });
    await refused.stop();
    expect(refused.output).toMatch(/seed.csv of .* was refused: line 2/);
    writeFileSync(join(folder, 'seed.csv'), 'id,parent\na,\n');
    const platform = await RunningPlatform.start('embedded', { folder });
    await eventually(async () => succeeded(await platform.api.get('/a'))).finally(() =>
      platform.remove(),
    );
  });
  it.each([
    [['serve', 'content'], {}, /needs (MONGODB_URL|REDIS_URL|KAFKA_BROKERS)/],
    [['serve', 'tree'], { COPPICE_MAX_DEPTH: 'deep' }, /COPPICE_MAX_DEPTH/],
    [['serve', 'tree'], { REDIS_URL: 'redis+sentinel://127.0.0.1' }, /REDIS_URL: Must be/],
    [['serve', 'security'], { COPPICE_ADMIN_PASSWORD: '' }, /COPPICE_ADMIN_PASSWORD: Must be set/],
    [
      ['serve', 'tree'],
      { KAFKA_SASL_PASSWORD: 'change-me' },
      /KAFKA_SASL_PASSWORD: Holds a default/,
    ],
    [['serve', 'nothing'], {}, /Allowed choices/],
    [['start', '--port', '99999'], {}, /A port is a number/],
    [['start', '--project', 'missing'], {}, /There is no folder/],
    [['start', '--project', 'broken'], {}, /config.ts:1: trees.0.key: Use up to/],
  ])('%j names the cause', async (args, env, cause) => {
    const folder = scratchFolder();
    mkdirSync(join(folder, 'broken'));
    const config =
      "import { defineConfig } from 'coppice'; export default defineConfig({ trees: [{ key: 'A B' }] });";
    writeFileSync(join(folder, 'broken/coppice.config.ts'), config);
    expect(await coppice(folder, args, env)).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(cause),
    });
  });
});

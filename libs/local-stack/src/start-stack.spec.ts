import { existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  ALL,
  cleanUp,
  installed,
  occupy,
  portOf,
  processesOf,
  recall,
  recordedPid,
  remember,
  script,
  start,
  statusOf,
  tempFolder,
  until,
  withMongo,
  withRedis,
} from '../test/harness.js';
import { freePort, StackError, type LocalStack } from './index.js';

describe('a running stack', () => {
  let dataDir: string;
  let stack: LocalStack;
  const pids = () => ALL.map((name) => stack.server(name).pid);

  beforeAll(async () => {
    dataDir = tempFolder();
    mkdirSync(join(dataDir, 'cluster'));
    writeFileSync(join(dataDir, 'server.json'), '{}');
    stack = await start(dataDir, ALL);
  });
  afterAll(cleanUp);

  it('offers transactions and change streams in any database', async () => {
    await withMongo(stack.env.MONGODB_URL, async (client) => {
      const pages = await client.db('other').createCollection('pages');
      const changes = pages.watch();
      await changes.tryNext();

      await client.withSession((session) =>
        session.withTransaction(() => pages.insertOne({ title: 'Home' }, { session })),
      );

      expect(await changes.next()).toMatchObject({ fullDocument: { title: 'Home' } });
    });
  });

  it('has a Redis that logs writes and evicts nothing', async () => {
    const info = await withRedis(stack.env.REDIS_URL, (redis) => redis.info());

    expect(info).toContain('aof_enabled:1');
    expect(info).toContain('maxmemory_policy:noeviction');
  });

  it('refuses clients without the password', async () => {
    const anonymous = (url?: string) =>
      url?.replace(/\/\/.*@/, '//').replace('authSource=admin&', '');

    await expect(
      withMongo(anonymous(stack.env.MONGODB_URL), (db) => db.db().collection('a').findOne()),
    ).rejects.toThrow(/requires authentication/);
    await expect(
      withRedis(anonymous(stack.env.REDIS_URL), (redis) => redis.get('a')),
    ).rejects.toThrow();
  });

  it('keeps passwords off command lines and away from other users', () => {
    const commandLines = processesOf(pids()).join('\n');
    const mode = (path: string) => statSync(join(dataDir, path)).mode & 0o777;

    expect(commandLines).toContain('--dbpath');
    for (const url of [stack.env.MONGODB_URL, stack.env.REDIS_URL]) {
      expect(commandLines).not.toContain(new URL(url!).password);
    }
    expect(mode('.')).toBe(0o700);
    for (const file of ['stack.json', 'mongodb/password', 'redis/redis.conf', 'kafka.log']) {
      expect(mode(file)).toBe(0o600);
    }
  });

  it('describes itself in stack.json', () => {
    const [mongodb, redis, kafka] = pids();

    expect(statusOf(dataDir)).toEqual({ env: stack.env, pids: { mongodb, redis, kafka } });
  });

  it('refuses a second owner', async () => {
    await expect(start(dataDir, ['redis'])).rejects.toThrow(
      `${dataDir} is in use by process ${process.pid}`,
    );
    expect(statusOf(dataDir).env).toEqual(stack.env);
  });

  it('brings back servers that die, with their data', async () => {
    await remember(stack, 'kept');
    const before = pids();

    for (const pid of before) process.kill(pid!, 'SIGKILL');

    await until(() =>
      ALL.every((name, i) => ![undefined, before[i]].includes(statusOf(dataDir).pids[name])),
    );
    expect(await recall(stack)).toEqual(['kept', 'kept']);
    expect(processesOf(before)).toEqual([]);
  });

  it('stops quickly and leaves nothing but the data', async () => {
    const before = pids();
    const began = performance.now();

    await Promise.all([stack.stop(), stack.stop()]);

    expect(performance.now() - began).toBeLessThan(8000);
    expect(processesOf(before)).toEqual([]);
    expect(
      ['stack.json', 'server.json', 'cluster'].map((name) => existsSync(join(dataDir, name))),
    ).toEqual([false, true, true]);
    await expect(stack.server('redis').start()).rejects.toThrow(StackError);
  });
});

describe('starting', () => {
  afterEach(cleanUp);

  it('keeps addresses and data from one run to the next', async () => {
    const dataDir = tempFolder();
    const first = await start(dataDir, ['mongodb', 'redis']);
    await remember(first, 'kept');
    await first.stop();

    const second = await start(dataDir, ['mongodb', 'redis']);

    expect(second.env).toEqual(first.env);
    expect(await recall(second)).toEqual(['kept', 'kept']);
  });

  it('starts nothing for a URL in the environment, and does not repeat it', async () => {
    const REDIS_URL = `redis://:secret@127.0.0.1:${await freePort()}`;

    const stack = await start(tempFolder(), ['redis'], { REDIS_URL, KAFKA_BROKERS: 'unused' });

    expect(stack.env).toEqual({ REDIS_URL });
    expect(stack.said).toEqual(['Redis: using the server in REDIS_URL']);
    expect(() => stack.server('redis')).toThrow(StackError);
  });

  it('tries another port when one is taken at the last moment', async () => {
    const dataDir = tempFolder();
    const gate = join(dataDir, 'gate');
    const slowRedis = script(
      `until [ -e "${gate}" ]; do sleep 0.02; done; exec "${await installed('redis')}" "$@"`,
    );
    const starting = start(dataDir, ['redis'], { COPPICE_REDIS_SERVER: slowRedis });
    await until(() => existsSync(join(dataDir, 'redis/process.json')));
    const [port] = JSON.parse(readFileSync(join(dataDir, 'redis/ports.json'), 'utf8'));

    await occupy(port);
    writeFileSync(gate, '');

    const { env } = await starting;
    expect(portOf(env.REDIS_URL)).not.toBe(port);
    expect(await withRedis(env.REDIS_URL, (redis) => redis.ping())).toBe('PONG');
  });

  it('shows the log of a server that fails, ends the others and frees the folder', async () => {
    const dataDir = tempFolder();
    await (await start(dataDir, ['redis'])).stop();
    writeFileSync(join(dataDir, 'redis/data/appendonlydir/appendonly.aof.manifest'), 'damaged\n');

    const failure = await start(dataDir, ALL).catch((error) => error);

    expect(failure).toBeInstanceOf(StackError);
    expect(failure.message).toMatch(/^Redis did not start.*redis\.log.*manifest/s);
    expect(processesOf(ALL.map((name) => recordedPid(dataDir, name)))).toEqual([]);
    await start(dataDir, ['mongodb']);
  });

  it('refuses the data of another major version of MongoDB', async () => {
    const dataDir = tempFolder();
    await (await start(dataDir, ['mongodb'])).stop();
    const versionFile = join(dataDir, 'mongodb/version');
    const later = Number(readFileSync(versionFile, 'utf8')) + 2;
    writeFileSync(versionFile, String(later));

    await expect(start(dataDir, ['mongodb'])).rejects.toThrow(
      new RegExp(`written by MongoDB ${later}.*backup.*restore`),
    );
  });

  it.each([
    ['mongodb', 'COPPICE_MONGOD'],
    ['redis', 'COPPICE_REDIS_SERVER'],
    ['kafka', 'COPPICE_KAFKA_HOME'],
  ] as const)('names the setting when %s is not where it says', async (name, setting) => {
    const dataDir = tempFolder();

    await expect(start(dataDir, [name], { [setting]: join(dataDir, 'absent') })).rejects.toThrow(
      setting,
    );
  });

  it('explains a data folder that cannot be made', async () => {
    await expect(start(join(script(''), 'data'), ['redis'])).rejects.toThrow(StackError);
  });
});

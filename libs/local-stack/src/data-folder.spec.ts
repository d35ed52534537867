import { spawn } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  ALL,
  cleanUp,
  occupy,
  processesOf,
  readyOwner,
  recall,
  recordedPid,
  remember,
  spawnOwner,
  start,
  statusOf,
  tempFolder,
  until,
  withRedis,
} from '../test/harness.js';

afterEach(cleanUp);

describe('the owner of a data folder', () => {
  it('gets Ctrl-C alone, and exits by itself once it has stopped the stack', async () => {
    const dataDir = tempFolder();
    const owner = await readyOwner(dataDir, ['redis']);
    const { env, pids } = statusOf(dataDir);

    process.kill(-owner.pid, 'SIGINT');
    await until(() => owner.output().includes('interrupted'));

    expect(await withRedis(env.REDIS_URL, (redis) => redis.info())).toContain(
      `process_id:${pids.redis}`,
    );
    owner.child.kill('SIGTERM');
    expect(await owner.exited).toEqual([0, null]);
  });

  it.each([
    ['exits without stopping them', 'SIGUSR2', ['redis']],
    ['is killed', 'SIGKILL', ['mongodb', 'redis']],
  ] as const)('takes its servers along when it %s', async (_, signal, servers) => {
    const dataDir = tempFolder();
    const owner = await readyOwner(dataDir, [...servers]);
    const pids = Object.values(statusOf(dataDir).pids);

    owner.child.kill(signal);

    await until(() => processesOf(pids).length === 0);
  });

  it('is one of several that start at once, even over the lock of a dead one', async () => {
    const dataDir = tempFolder();
    (await readyOwner(dataDir, ['redis'])).child.kill('SIGKILL');

    const rivals = [1, 2, 3].map(() => spawnOwner(dataDir, ['redis']));
    await until(() => rivals.every((rival) => rival.output()));

    const winner = rivals.find((rival) => rival.output() === 'ready\n');
    const refusal = expect.stringContaining(`in use by process ${winner?.pid}`);
    expect(rivals.filter((rival) => rival !== winner).map((rival) => rival.output())).toEqual([
      refusal,
      refusal,
    ]);
  });
});

describe('a start after a crash', () => {
  it('takes over at once from a killed owner, even if a server hangs', async () => {
    const dataDir = tempFolder();
    const owner = await readyOwner(dataDir, ['mongodb', 'redis']);
    const before = statusOf(dataDir);
    await remember(before, 'kept');
    process.kill(before.pids.redis!, 'SIGSTOP');
    owner.child.kill('SIGKILL');

    const stack = await start(dataDir, ['mongodb', 'redis']);

    expect(stack.env).toEqual(before.env);
    expect(await recall(stack)).toEqual(['kept', 'kept']);
    await until(() => processesOf(Object.values(before.pids)).length === 0);
  });

  it('recovers when everything was killed and every port is now taken', async () => {
    const dataDir = tempFolder();
    const owner = await readyOwner(dataDir, ALL);
    const before = statusOf(dataDir);
    await remember(before, 'kept');
    const pids = Object.values(before.pids);
    for (const pid of [...pids, owner.pid]) process.kill(pid, 'SIGKILL');
    await until(() => processesOf(pids).length === 0);
    for (const name of ALL) {
      const ports = JSON.parse(readFileSync(join(dataDir, name, 'ports.json'), 'utf8'));
      for (const port of ports) await occupy(port);
    }

    const stack = await start(dataDir, ALL);

    for (const address of Object.values(stack.env)) {
      expect(Object.values(before.env)).not.toContain(address);
    }
    expect(await recall(stack)).toEqual(['kept', 'kept']);
    await remember(stack, 'writable');
  });

  it.each([
    ['mongodb', 'mongodb/data/WiredTiger'],
    ['kafka', 'kafka/process.json'],
  ] as const)('starts over if %s was killed while it initialised', async (name, sign) => {
    const dataDir = tempFolder();
    const owner = spawnOwner(dataDir, [name]);
    await until(() => existsSync(join(dataDir, sign)));
    process.kill(recordedPid(dataDir, name), 'SIGKILL');
    owner.child.kill('SIGKILL');

    const stack = await start(dataDir, [name]);

    expect(stack.server(name).pid).toBeDefined();
  });

  it('spares a process that has inherited a recorded pid', async () => {
    const dataDir = tempFolder();
    const bystander = spawn('sleep', ['60'], { detached: true });
    for (const file of ['redis/process.json', 'stack.lock/ticket']) {
      mkdirSync(join(dataDir, file, '..'));
      writeFileSync(join(dataDir, file), JSON.stringify({ pid: bystander.pid, birth: 'earlier' }));
    }
    try {
      await start(dataDir, ['redis']);

      expect(processesOf([bystander.pid])).toHaveLength(1);
    } finally {
      bystander.kill();
    }
  });
});

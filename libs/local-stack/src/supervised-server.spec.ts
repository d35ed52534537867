import {
  cleanUp,
  occupy,
  portOf,
  processesOf,
  recordedPid,
  start,
  statusOf,
  tempFolder,
  until,
  withRedis,
} from '../test/harness.js';
import { StackError } from './index.js';

afterEach(cleanUp);

async function givenRedis() {
  const dataDir = tempFolder();
  const stack = await start(dataDir, ['redis']);
  return { dataDir, stack, redis: stack.server('redis') };
}

describe('a server of a stack', () => {
  it('stops and starts on request, with the same port and data', async () => {
    const { dataDir, stack, redis } = await givenRedis();
    await withRedis(stack.env.REDIS_URL, (client) => client.set('a', '1'));

    await redis.stop();
    expect(redis.pid).toBeUndefined();
    expect(statusOf(dataDir).pids).toEqual({});

    await Promise.all([redis.start(), redis.start()]);
    expect(statusOf(dataDir).pids).toEqual({ redis: redis.pid });
    expect(await withRedis(stack.env.REDIS_URL, (client) => client.get('a'))).toBe('1');
    expect(stack.said.join()).not.toContain('unexpectedly');
  });

  it('keeps trying to come back while its port is taken', async () => {
    const { stack, redis } = await givenRedis();
    process.kill(redis.pid!, 'SIGKILL');
    await until(() => redis.pid === undefined);
    const vacate = await occupy(portOf(stack.env.REDIS_URL));
    await until(() => stack.said.some((line) => line.includes('did not start')));

    vacate();

    await until(() => stack.said.includes('Redis is running again'));
    expect(stack.said).toContainEqual(expect.stringContaining('ended unexpectedly (SIGKILL)'));
    expect(await withRedis(stack.env.REDIS_URL, (client) => client.ping())).toBe('PONG');
  });

  it('abandons a start when the stack stops', async () => {
    const { dataDir, stack, redis } = await givenRedis();
    await redis.stop();
    const outcome = redis.start().catch((error) => error);

    await stack.stop();

    expect(await outcome).toBeInstanceOf(StackError);
    expect(processesOf([recordedPid(dataDir, 'redis')])).toEqual([]);
  });
});

import { once } from 'node:events';
import { Cluster, Redis } from 'ioredis';
import type { Platform } from './platform.js';

export async function redisOf(platform: Pick<Platform, 'stack'>): Promise<Redis> {
  const [scheme, hosts] = platform.stack.env.REDIS_URL.split('://');
  const redis =
    scheme === 'redis+cluster' ? new Cluster(hosts.split(',')) : new Redis(`${scheme}://${hosts}`);
  await once(redis, 'ready');
  return redis as Redis;
}

export async function withRedis<T>(
  platform: Pick<Platform, 'stack'>,
  work: (redis: Redis) => Promise<T>,
): Promise<T> {
  const redis = await redisOf(platform);
  return work(redis).finally(() => redis.disconnect());
}

function onEachServer<T>(redis: Redis, work: (server: Redis) => Promise<T>): Promise<T[]> {
  return Promise.all((redis instanceof Cluster ? redis.nodes('master') : [redis]).map(work));
}

export async function flush(redis: Redis): Promise<void> {
  await onEachServer(redis, (server) => server.flushall());
}

export async function keysOf(redis: Redis, pattern: string): Promise<string[]> {
  return (await onEachServer(redis, (server) => server.keys(pattern))).flat();
}

const DUMP = `#!lua flags=allow-cross-slot-keys
  local all = {}
  for _, key in ipairs(redis.call('KEYS', '*')) do
    all[#all + 1] = {key, math.max(0, redis.call('PTTL', key)), redis.call('DUMP', key)}
  end
  return all`;

const RESTORE = `#!lua flags=allow-cross-slot-keys
  redis.call('FLUSHALL')
  for n = 1, #ARGV, 3 do redis.call('RESTORE', ARGV[n], ARGV[n + 1], ARGV[n + 2]) end`;

/** A copy of each server at one moment, and the way to put it back in one step. */
export async function copyOf(redis: Redis) {
  const restores = await onEachServer(redis, async (server) => {
    const keys = (await server.callBuffer('eval', DUMP, 0)) as Buffer[][];
    return () => server.call('eval', [RESTORE, 0, ...keys.flat()]);
  });
  return () => Promise.all(restores.map((restore) => restore()));
}

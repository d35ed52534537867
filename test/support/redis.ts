import type { Redis } from 'ioredis';

/** A copy of all of Redis, and the way to put it back in one step. */
export async function copyOf(redis: Redis) {
  const restore = redis.multi().flushall();
  for (const key of await redis.keys('*')) {
    const dump = await redis.dumpBuffer(key);
    if (dump && !/^coppice:(jobs|attempts)/.test(key)) restore.restore(key, 0, dump);
  }
  return () => restore.exec();
}

import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { Module } from '@nestjs/common';
import { Redis } from 'ioredis';
import { Config } from '../config.js';
import { Health } from '../health/health.js';
import { Lifetime } from '../lifetime.js';
import { Logger } from '../logger.js';
import { messageOf } from '../retry.js';
import { redisClient } from './redis-client.js';

/** A connection whose commands fail at once while Redis is away, rather than pile up. */
export async function openRedis(
  config: Config,
  lifetime: Lifetime,
  logger: Logger,
): Promise<Redis> {
  const redis = redisClient(config, config.require('REDIS_URL'), false);
  let away = false;
  redis.on('ready', () => (away = false));
  redis.on('error', (error: unknown) => {
    if (!away) logger.warn(`Waiting for Redis: ${messageOf(error)}`);
    away = true;
  });
  lifetime.onEnd(() => redis.disconnect());
  // A service starts without Redis too, and is ready once Redis is.
  await once(redis, 'ready', { signal: AbortSignal.timeout(3000) }).catch(() => undefined);
  return redis;
}

export class RedisScript<Result> {
  private readonly sha: string;

  constructor(private readonly lua: string) {
    this.sha = createHash('sha1').update(lua).digest('hex');
  }

  async run(redis: Redis, keys: string[], args: (string | number | Buffer)[]): Promise<Result> {
    const rest = [keys.length, ...keys, ...args];
    try {
      return (await redis.call('evalsha', [this.sha, ...rest])) as Result;
    } catch (error) {
      if (!messageOf(error).startsWith('NOSCRIPT')) throw error;
      return (await redis.call('eval', [this.lua, ...rest])) as Result;
    }
  }
}

@Module({
  providers: [
    {
      provide: Redis,
      inject: [Config, Lifetime, Logger, Health],
      async useFactory(config: Config, lifetime: Lifetime, logger: Logger, health: Health) {
        const redis = await openRedis(config, lifetime, logger);
        health.add('redis', () => redis.ping());
        return redis;
      },
    },
  ],
  exports: [Redis],
})
export class RedisModule {}

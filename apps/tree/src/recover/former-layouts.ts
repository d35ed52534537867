import { Injectable } from '@nestjs/common';
import { Redis } from 'ioredis';
import { Lifetime, mastersOf } from '#platform';
import { FORMER_KEYS } from '#read-model';

/** Frees what an earlier version has left in Redis. Its gateways would serve that without realms. */
@Injectable()
export class FormerLayouts {
  constructor(redis: Redis, lifetime: Lifetime) {
    lifetime.repeat('Removing former layouts', 24 * 3600_000, async () => {
      for (const server of mastersOf(redis))
        for await (const keys of server.scanStream({ match: FORMER_KEYS, count: 1000 }))
          for (const key of keys as string[]) await redis.unlink(key);
    });
  }
}

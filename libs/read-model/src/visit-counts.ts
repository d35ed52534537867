import { randomUUID } from 'node:crypto';
import type { Redis } from 'ioredis';
import { RedisScript } from '#platform';

export interface CountedVisit {
  rootId: string;
  nodeId: string;
  day: string;
  referrer: string;
  variants: string[];
}

const KEYS = ['open', 'taken'].map((state) => `coppice:v1:{visits}:${state}`);
const BATCH = 'batch';

/** So that a content service that is down does not fill Redis. */
const MAX_ROWS = 200_000;

const count = new RedisScript<void>(`
if redis.call('HLEN', KEYS[1]) < ${MAX_ROWS} or redis.call('HEXISTS', KEYS[1], ARGV[1]) == 1 then
  redis.call('HINCRBY', KEYS[1], ARGV[1], 1)
end
`);

const take = new RedisScript<string[]>(`
if redis.call('EXISTS', KEYS[2]) == 0 and redis.call('EXISTS', KEYS[1]) == 1 then
  redis.call('RENAME', KEYS[1], KEYS[2])
  redis.call('HSET', KEYS[2], '${BATCH}', ARGV[1])
end
return redis.call('HGETALL', KEYS[2])
`);

const drop = new RedisScript<void>(`
if redis.call('HGET', KEYS[2], '${BATCH}') == ARGV[1] then redis.call('UNLINK', KEYS[2]) end
`);

/** Visits wait here for a few seconds, so that counting them needs no MongoDB. */
export class VisitCounts {
  constructor(private readonly redis: Redis) {}

  add(visit: CountedVisit): Promise<void> {
    return count.run(this.redis, KEYS, [JSON.stringify(visit)]);
  }

  /** If `store` fails, the same batch comes again. */
  async drain(
    store: (batch: string, rows: [CountedVisit, number][]) => Promise<void>,
  ): Promise<void> {
    const flat = await take.run(this.redis, KEYS, [randomUUID()]);
    const fields = new Map(
      flat.flatMap((field, n) => (n % 2 === 0 ? [[field, flat[n + 1] ?? ''] as const] : [])),
    );
    const batch = fields.get(BATCH);
    if (batch === undefined) return;
    fields.delete(BATCH);
    await store(
      batch,
      [...fields].map(([json, times]) => [JSON.parse(json) as CountedVisit, Number(times)]),
    );
    await drop.run(this.redis, KEYS, [batch]);
  }
}

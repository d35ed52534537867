import { Injectable } from '@nestjs/common';
import { Redis } from 'ioredis';
import { TAG_OF_EVERYTHING } from '#contracts';
import { RedisScript } from '#platform';

/** Past this a target is emptied instead, so one that is down costs no more memory. */
const MAX_TAGS = 20_000;

const add = new RedisScript<void>(`
for n = 1, #ARGV do redis.call('SADD', KEYS[1], ARGV[n]) end
if redis.call('SCARD', KEYS[1]) + redis.call('SCARD', KEYS[2]) > ${MAX_TAGS} then
  redis.call('UNLINK', KEYS[1], KEYS[2])
  redis.call('SADD', KEYS[1], '${TAG_OF_EVERYTHING}')
end
`);

const take = new RedisScript<string[]>(`
redis.call('SUNIONSTORE', KEYS[2], KEYS[1], KEYS[2])
redis.call('UNLINK', KEYS[1])
return redis.call('SMEMBERS', KEYS[2])
`);

/** What each target has yet to be purged of. A tag that comes again during a purge stays. */
@Injectable()
export class PendingTags {
  constructor(private readonly redis: Redis) {}

  add(targetId: string, tags: string[]): Promise<void> {
    return add.run(this.redis, keysOf(targetId), tags);
  }

  /** All that wait. They come again with the next call, unless `done` is called first. */
  take(targetId: string): Promise<string[]> {
    return take.run(this.redis, keysOf(targetId), []);
  }

  async done(targetId: string): Promise<void> {
    await this.redis.unlink(keysOf(targetId).slice(1));
  }
}

function keysOf(targetId: string): string[] {
  return ['waiting', 'taken'].map((state) => `coppice:v1:purges:{${targetId}}:${state}`);
}

import { Injectable } from '@nestjs/common';
import { Redis } from 'ioredis';
import { TAG_OF_EVERYTHING } from '#contracts';
import { RedisScript } from '#platform';

export interface Purge {
  tags: string[];
  /** Paths, for the targets that take them. */
  urls: string[];
  /** Whether not even a soft target may serve these stale. */
  isHard: boolean;
}

/** Past this a target is emptied instead, so one that is down costs no more memory. */
const MAX_WAITING = 25_000;

/** It shares a set with tags and paths, and can be neither. */
const HARD = '!';

const add = new RedisScript<void>(`
for n = 1, #ARGV do redis.call('SADD', KEYS[1], ARGV[n]) end
if redis.call('SCARD', KEYS[1]) > ${MAX_WAITING} then
  redis.call('UNLINK', KEYS[1])
  redis.call('SADD', KEYS[1], '${TAG_OF_EVERYTHING}', '${HARD}')
end
`);

const take = new RedisScript<string[]>(`
redis.call('SUNIONSTORE', KEYS[2], KEYS[1], KEYS[2])
redis.call('UNLINK', KEYS[1])
if redis.call('SCARD', KEYS[2]) > ${MAX_WAITING} then
  redis.call('UNLINK', KEYS[2])
  redis.call('SADD', KEYS[2], '${TAG_OF_EVERYTHING}', '${HARD}')
end
return redis.call('SMEMBERS', KEYS[2])
`);

/** What each target has yet to be purged of. What comes again during a purge stays. */
@Injectable()
export class Pending {
  constructor(private readonly redis: Redis) {}

  add(targetId: string, { tags, urls, isHard }: Purge): Promise<void> {
    return add.run(this.redis, keysOf(targetId), [...tags, ...urls, ...(isHard ? [HARD] : [])]);
  }

  /** All that waits. It comes again with the next call, unless it is struck off first. */
  async take(targetId: string): Promise<Purge> {
    const all = await take.run(this.redis, keysOf(targetId), []);
    return {
      tags: all.filter((each) => /^\w|^[.-]/.test(each)),
      urls: all.filter((each) => each.startsWith('/')),
      isHard: all.includes(HARD),
    };
  }

  async strikeOff(targetId: string, members: string[]): Promise<void> {
    await this.redis.srem(keysOf(targetId)[1], members);
  }

  async done(targetId: string): Promise<void> {
    await this.redis.unlink(keysOf(targetId)[1]);
  }
}

function keysOf(targetId: string): [waiting: string, taken: string] {
  const prefix = `coppice:v1:purges:{${targetId}}`;
  return [`${prefix}:waiting`, `${prefix}:taken`];
}

import { Injectable } from '@nestjs/common';
import { Redis } from 'ioredis';
import { RedisScript } from '#platform';
import type { Rate } from '../targets/kinds.js';

/** The key holds the time at which the bucket will be full again. */
const draw = new RedisScript<number>(`
local time = redis.call('TIME')
local now = time[1] * 1000 + time[2] / 1000
local fullAt = math.max(now, tonumber(redis.call('GET', KEYS[1]) or 0)) + tonumber(ARGV[1])
local wait = fullAt - now - tonumber(ARGV[2])
if wait > 0.01 then return math.ceil(wait) end
redis.call('SET', KEYS[1], string.format('%.3f', fullAt), 'PX', math.ceil(fullAt - now) + 1000)
return 0
`);

/** Keeps each target to its rate, across replicas and restarts. */
@Injectable()
export class Pace {
  constructor(private readonly redis: Redis) {}

  /** 0 if the request may go now, which counts it; else how many milliseconds it must wait. */
  wait(targetId: string, { everyMs, burst, perTag }: Rate, tags: number): Promise<number> {
    const cost = (perTag ? tags : 1) * everyMs;
    return draw.run(this.redis, [`coppice:v1:purges:{${targetId}}:pace`], [cost, burst * everyMs]);
  }
}

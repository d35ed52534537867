import { createHash } from 'node:crypto';
import type { Redis } from 'ioredis';
import { RateLimiterMemory, RateLimiterRedis, RateLimiterRes } from 'rate-limiter-flexible';
import { TooManyAttempts } from '#contracts';

export interface Allowance {
  name: string;
  attempts: number;
  seconds: number;
}

/** Counts guesses for all replicas in Redis, and in this process while Redis is away. */
export class Attempts {
  private readonly limiter: RateLimiterRedis;

  constructor(redis: Redis, { name, attempts: points, seconds: duration }: Allowance) {
    this.limiter = new RateLimiterRedis({
      storeClient: redis,
      keyPrefix: `coppice:attempts:${name}`,
      points,
      duration,
      insuranceLimiter: new RateLimiterMemory({ points, duration }),
    });
  }

  /** Counts before the guess is checked, so that guesses sent at once all count. */
  async take(who: string): Promise<void> {
    try {
      await this.limiter.consume(keyOf(who));
    } catch (refusal) {
      if (!(refusal instanceof RateLimiterRes)) throw refusal;
      throw tooMany(refusal);
    }
  }

  /** Refuses where `take` has, and counts nothing. */
  async check(who: string): Promise<void> {
    const used = await this.limiter.get(keyOf(who));
    if (used && used.consumedPoints > this.limiter.points) throw tooMany(used);
  }

  /** For an attempt that was right. */
  async giveBack(who: string): Promise<void> {
    await this.limiter.reward(keyOf(who));
  }

  async forget(who: string): Promise<void> {
    await this.limiter.delete(keyOf(who));
  }
}

function tooMany({ msBeforeNext }: RateLimiterRes): TooManyAttempts {
  return new TooManyAttempts(Math.max(1, Math.ceil(msBeforeNext / 1000)));
}

/** People type their password into the field for the name. */
function keyOf(who: string): string {
  return createHash('sha256').update(who).digest('base64url');
}

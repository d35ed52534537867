import type { Redis } from 'ioredis';
import { BUSY_KEY } from './keys.js';

const REQUESTS = 50;
const WITHIN_MS = 500;
const LASTS_MS = 1500;

/** Whether gateways have many visitors just now. Large jobs then take their time. */
export class Traffic {
  private count = 0;
  private since = 0;
  private toldAt = 0;

  constructor(private readonly redis: Redis) {}

  note(): void {
    if (++this.count < REQUESTS) return;
    const now = performance.now();
    if (now - this.since < WITHIN_MS && now - this.toldAt > WITHIN_MS) {
      this.toldAt = now;
      this.redis.set(BUSY_KEY, '', 'PX', LASTS_MS).catch(() => undefined);
    }
    [this.count, this.since] = [0, now];
  }

  async isHeavy(): Promise<boolean> {
    return (await this.redis.exists(BUSY_KEY).catch(() => 0)) === 1;
  }
}

import { Injectable } from '@nestjs/common';
import { Mutex } from 'async-mutex';
import { Redis } from 'ioredis';
import { Attempts, hashToken } from '#access';

const KNOWN_FOR_SECONDS = 30 * 86_400;

/** Limits wrong guesses by name and by address, whether or not the name is anyone's. */
@Injectable()
export class Throttle {
  private readonly byName: Attempts;
  private readonly byAddress: Attempts;
  private readonly turns = new Map<string, Mutex>();

  constructor(private readonly redis: Redis) {
    this.byName = new Attempts(redis, { name: 'name', attempts: 10, seconds: 300 });
    this.byAddress = new Attempts(redis, { name: 'address', attempts: 100, seconds: 600 });
  }

  /** `check` gives null for a wrong guess. One name's guesses wait in line, so right ones never pile up. */
  async guess<Found>(
    name: string,
    address: string,
    check: () => Promise<Found | null>,
  ): Promise<Found | null> {
    const turn = this.turns.get(name) ?? new Mutex();
    this.turns.set(name, turn);
    try {
      return await turn.runExclusive(() => this.counted(name, address, check));
    } finally {
      if (!turn.isLocked()) this.turns.delete(name);
    }
  }

  private async counted<Found>(
    name: string,
    address: string,
    check: () => Promise<Found | null>,
  ): Promise<Found | null> {
    // Where a user has got in before has a count of its own, so strangers cannot lock them out.
    const pair = `${address} ${name}`;
    const knownKey = `coppice:attempts:known:${hashToken(pair)}`;
    const isKnown = (await this.redis.exists(knownKey).catch(() => 0)) === 1;
    const who = isKnown ? `known ${pair}` : `any ${name}`;
    await this.byAddress.take(address);
    await this.byName.take(who);

    const found = await check();
    if (found === null) return null;
    await Promise.all([
      this.byAddress.giveBack(address),
      isKnown ? this.byName.forget(who) : this.byName.giveBack(who),
      this.redis.set(knownKey, 1, 'EX', KNOWN_FOR_SECONDS).catch(() => undefined),
    ]);
    return found;
  }
}

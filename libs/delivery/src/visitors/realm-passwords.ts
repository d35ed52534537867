import { isUtf8 } from 'node:buffer';
import { Injectable } from '@nestjs/common';
import { Redis } from 'ioredis';
import { LRUCache } from 'lru-cache';
import { AccessModel, Attempts, ModelMissing, hashRealmPassword, hashToken } from '#access';

/** Clients send a header's bytes as UTF-8 or as Latin-1. */
export function passwordIn(authorization: string | undefined): string | undefined {
  const given = /^PasswordQuery +(.+)$/is.exec(authorization ?? '')?.[1];
  const bytes = Buffer.from(given ?? '', 'latin1');
  return given !== undefined && isUtf8(bytes) ? bytes.toString() : given;
}

/** A password comes with every request, so its slow hash is remembered. New guesses are counted. */
@Injectable()
export class RealmPasswords {
  private readonly hashes = new LRUCache<string, Promise<string>>({ max: 10_000 });
  private readonly attempts: Attempts;

  constructor(
    private readonly model: AccessModel,
    redis: Redis,
  ) {
    this.attempts = new Attempts(redis, { name: 'realm', attempts: 30, seconds: 600 });
  }

  async hashOf(password: string, address: string): Promise<string> {
    const { keys, realms } = await this.model.requirePolicy();
    if (!keys) throw new ModelMissing();
    const key = hashToken(`${keys.realmSalt} ${password}`);
    const known = this.hashes.get(key);
    if (known) {
      await this.attempts.check(address);
      return known;
    }

    const guess = async (): Promise<string> => {
      await this.attempts.take(address);
      const hash = await hashRealmPassword(password, keys.realmSalt);
      const all = [...realms.values()].flatMap((byNode) => [...byNode.values()].flat());
      if (all.some(({ passwordHash }) => passwordHash === hash))
        await this.attempts.giveBack(address);
      return hash;
    };
    const hashing = guess();
    this.hashes.set(key, hashing);
    hashing.catch(() => this.hashes.delete(key));
    return hashing;
  }
}

import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { hash, verify } from '@node-rs/argon2';
import { SecurityStore, type User } from '../store.js';

/** The library's default algorithm is argon2id; the costs are OWASP's. */
export function hashPassword(password: string): Promise<string> {
  return hash(password, { memoryCost: 19_456, timeCost: 2, parallelism: 1 });
}

@Injectable()
export class Passwords {
  private readonly decoy = hashPassword(randomUUID());

  constructor(private readonly store: SecurityStore) {}

  /** Takes as long for an unknown name as for a wrong password. */
  async userWith(username: string, password: string): Promise<User | null> {
    const user = await this.store.users.findOne({ username }).lean();
    const matches = await verify(user?.passwordHash ?? (await this.decoy), password);
    return matches ? user : null;
  }
}

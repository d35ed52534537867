import { hash } from '@node-rs/argon2';

/** The library's default algorithm is argon2id; the costs are OWASP's. */
export const ARGON2_COSTS = { memoryCost: 19_456, timeCost: 2, parallelism: 1 };

export function hashRealmPassword(password: string, salt: string): Promise<string> {
  return hash(password.normalize('NFC'), { ...ARGON2_COSTS, salt: Buffer.from(salt, 'base64') });
}

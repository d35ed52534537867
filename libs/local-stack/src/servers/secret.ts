import { randomBytes } from 'node:crypto';
import { readIfPresent, writePrivate } from '../system/files.js';

/** Reads a secret, made on first use. Hex needs no escaping in URLs or configuration files. */
export function secretIn(path: string): string {
  const known = readIfPresent(path)?.trim();
  if (known) return known;
  const secret = randomBytes(24).toString('hex');
  writePrivate(path, secret, { durable: true });
  return secret;
}

import { randomUUID } from 'node:crypto';
import { hash, verify } from '@node-rs/argon2';
import { ARGON2_COSTS } from '#access';

export function hashPassword(password: string): Promise<string> {
  return hash(password, ARGON2_COSTS);
}

let decoy: Promise<string> | undefined;

/** Takes as long where there is no password, or no user, as for a wrong one. */
export async function isPassword(stored: string | null, password: string): Promise<boolean> {
  const fallback = await (decoy ??= hashPassword(randomUUID()));
  return (await verify(stored ?? fallback, password)) && stored !== null;
}

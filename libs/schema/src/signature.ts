import { createHash } from 'node:crypto';
import type { FieldSet } from './model.js';

const known = new WeakMap<FieldSet, string>();

/** Changes when any property of a type, in its blocks too, is added, removed or given another type. */
export function signatureOf(type: FieldSet): string {
  let signature = known.get(type);
  if (signature !== undefined) return signature;
  const hash = createHash('sha1');
  // Global blocks can hold themselves, so each set is taken once.
  const sets = [type];
  for (const set of sets) {
    for (const { name, type: propertyType, blocks } of set.properties) {
      hash.update(`${name}:${propertyType}\n`);
      for (const [key, inner] of blocks?.types ?? []) {
        if (!sets.includes(inner)) sets.push(inner);
        hash.update(`${key}=${sets.indexOf(inner)}\n`);
      }
    }
    hash.update('\n');
  }
  known.set(type, (signature = hash.digest('base64url').slice(0, 10)));
  return signature;
}

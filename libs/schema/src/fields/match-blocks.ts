import type { JsonObject } from '#contracts';
import { fingerprint, isObject, own } from '../json.js';
import type { Property } from '../model.js';
import { typeOfBlock } from './blocks.js';

/**
 * For each block that is sent, the stored one that it continues: first one with the same declared
 * values, wherever that was, then the next of its type that is left over.
 */
export function matchBlocks(
  property: Property,
  sent: readonly unknown[],
  stored: readonly unknown[],
): (JsonObject | undefined)[] {
  const matches: (JsonObject | undefined)[] = sent.map(() => undefined);
  const unmatched = new Set(stored.filter(isObject));

  const byValues = (block: JsonObject): string => {
    const properties = typeOfBlock(property, block)?.properties ?? [];
    return fingerprint([block.type, ...properties.map(({ name }) => own(block, name))]);
  };
  const byType = (block: JsonObject): string => fingerprint([block.type]);

  for (const keyOf of [fingerprint, byValues, byType]) {
    if (unmatched.size === 0) break;
    const waiting = new Map<string, JsonObject[]>();
    for (const block of [...unmatched].reverse()) {
      const key = keyOf(block);
      if (!waiting.get(key)?.push(block)) waiting.set(key, [block]);
    }
    sent.forEach((block, index) => {
      if (matches[index] || !isObject(block)) return;
      const match = waiting.get(keyOf(block))?.pop();
      if (match) unmatched.delete(match);
      matches[index] = match;
    });
  }
  return matches;
}

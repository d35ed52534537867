import type { JsonObject } from '#contracts';
import { fingerprint, isObject, own } from '../json.js';
import type { Property } from '../model.js';
import { typeOfBlock } from './blocks.js';

/**
 * For each block that is sent, the stored one that it continues: first one with the same declared
 * values, wherever that was, then the only one that shares some value, then the next of its type.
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

  const types = [...(property.blocks?.types.values() ?? [])];
  const names = new Set(types.flatMap(({ properties }) => properties.map(({ name }) => name)));
  const byOneValue = [...names].map(
    (name) =>
      (block: JsonObject): string | undefined =>
        own(block, name) === undefined ? undefined : fingerprint([block.type, own(block, name)]),
  );

  for (const keyOf of [fingerprint, byValues, ...byOneValue, byType]) {
    if (unmatched.size === 0) break;
    const waiting = new Map<string | undefined, JsonObject[]>();
    for (const block of [...unmatched].reverse()) {
      const key = keyOf(block);
      if (!waiting.get(key)?.push(block)) waiting.set(key, [block]);
    }
    sent.forEach((block, index) => {
      if (matches[index] || !isObject(block)) return;
      const key = keyOf(block);
      const candidates = key === undefined ? undefined : waiting.get(key);
      if (byOneValue.includes(keyOf) && candidates?.length !== 1) return;
      const match = candidates?.pop();
      if (match) unmatched.delete(match);
      matches[index] = match;
    });
  }
  return matches;
}

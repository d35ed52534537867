import { InvalidInput, type JsonObject } from '#contracts';
import type { ContentType } from '../model.js';
import { signatureOf } from '../signature.js';
import { type SaveContext, missingValues } from './missing-values.js';
import { StoredValues } from './stored-values.js';
import { ValueCheck, defaultsOf } from './value-check.js';

/**
 * Merges `changes` into `stored` by name (null removes) and returns what to store, sanitized.
 * Throws `InvalidInput` naming every bad field by its path.
 */
export function checkFields(
  type: ContentType,
  changes: JsonObject,
  stored: JsonObject,
  context: SaveContext,
): JsonObject {
  const isFirstSave = context.isFirstSave ?? holdsOnlySharedValues(type, stored);
  const sent = Object.entries(changes).filter(([, value]) => value !== undefined);
  const merged = { ...(isFirstSave && defaultsOf(type)), ...stored, ...Object.fromEntries(sent) };

  const check = new ValueCheck();
  const fields = check.members(type, merged, {
    path: 'fields',
    stored: new StoredValues([stored]),
    previous: stored,
    reservedNames: [],
  });

  const named = new Set(check.errors.map(({ path }) => path));
  const missing = missingValues(type, fields, context).filter(({ path }) => !named.has(path));
  const errors = [...check.errors, ...missing];
  if (errors.length > 0) throw new InvalidInput(errors);
  return fields;
}

/**
 * For values that another system has stored, under rules of its own. They are made safe, and what no
 * longer fits the type is kept, as it is when a type changes. `checkedAs` tells whether all fit.
 */
export function adoptFields(
  type: ContentType,
  given: JsonObject,
): { fields: JsonObject; checkedAs: string } {
  const run = (stored: JsonObject): [JsonObject, ValueCheck] => {
    const check = new ValueCheck();
    const place = {
      path: 'fields',
      stored: new StoredValues([stored]),
      previous: given,
      reservedNames: [],
    };
    return [check.members(type, given, place), check];
  };
  const [checked, strict] = run({});
  if (strict.errors.length === 0) return { fields: checked, checkedAs: signatureOf(type) };
  const [safe, lenient] = run(given);
  if (lenient.errors.length > 0) throw new InvalidInput(lenient.errors);
  return { fields: safe, checkedAs: '' };
}

function holdsOnlySharedValues({ properties }: ContentType, stored: JsonObject): boolean {
  return Object.keys(stored).every((name) =>
    properties.some((property) => property.name === name && !property.multilingual),
  );
}

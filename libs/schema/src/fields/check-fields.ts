import { InvalidInput, type JsonObject } from '#contracts';
import type { ContentType } from '../model.js';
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

function holdsOnlySharedValues({ properties }: ContentType, stored: JsonObject): boolean {
  return Object.keys(stored).every((name) =>
    properties.some((property) => property.name === name && !property.multilingual),
  );
}

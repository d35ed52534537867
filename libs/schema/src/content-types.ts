import { z } from 'zod';
import { InvalidInput, type JsonObject, fieldErrors } from '#contracts';
import { sanitizeRichText } from './rich-text.js';

export const DEFAULT_TYPE = 'page';

/** Null removes a value. */
const types = new Map<string, z.ZodType<JsonObject>>([
  [DEFAULT_TYPE, z.strictObject({ content: z.string().transform(sanitizeRichText).nullish() })],
]);

export function checkType(type: string): z.ZodType<JsonObject> {
  const schema = types.get(type);
  if (schema) return schema;
  throw InvalidInput.at('type', `"${type}" is not one of: ${[...types.keys()].join(', ')}`);
}

/** The values as they are to be stored. */
export function checkFields(type: string, fields: JsonObject): JsonObject {
  const result = checkType(type).safeParse(fields);
  if (!result.success) throw new InvalidInput(fieldErrors(result.error.issues, 'fields'));
  return result.data;
}

import { z } from 'zod';

// XML gives every param as text.
export const numberParam = z.coerce.number().optional();
export const countParam = z.coerce.number().int().min(0).optional();

const name = z.union([z.string(), z.number()]).transform(String);

/** A list of names, of options that have a name, or a text with commas. */
export const namesParam = z
  .union([
    z.string().transform((names) => names.split(',').map((part) => part.trim())),
    z.array(z.union([name, z.object({ name }).transform((option) => option.name)])),
  ])
  .optional();

const sizeParams = z.object({ min: countParam, max: countParam });

/** A list within the params `min` and `max`. Whether it may be empty is up to `mandatory`. */
export function listOf(item: z.ZodType, params: unknown): z.ZodType {
  const { min = 0, max = Infinity } = sizeParams.parse(params);
  return z
    .array(item)
    .refine((items) => items.length === 0 || items.length >= min, `Choose at least ${min}`)
    .refine((items) => items.length <= max, `Choose at most ${max}`)
    .refine((items) => new Set(items).size === items.length, 'Names one twice');
}

import { z } from 'zod';
import { treeKey } from '#contracts';
import { isObject } from '../json.js';
import { listOf, namesParam, numberParam } from './params.js';
import type { PropertyType } from './value-rules.js';

const numberParams = z.object({
  min: numberParam,
  max: numberParam,
  multiple_of: z.coerce.number().positive().optional(),
});

/** As in Sulu, `step` only moves the input's arrows. */
const number: PropertyType = (params) => {
  const { min, max, multiple_of: factor } = numberParams.parse(params);
  let schema = z.number();
  if (min !== undefined) schema = schema.min(min, `Must be at least ${min}`);
  if (max !== undefined) schema = schema.max(max, `Must be at most ${max}`);
  if (factor !== undefined) schema = schema.multipleOf(factor, `Must be a multiple of ${factor}`);
  return { schema };
};

/** Any scalar where the options are not known, as when Sulu asks a PHP service for them. */
function option(params: unknown): z.ZodType {
  const { values } = z.object({ values: namesParam }).parse(params);
  const scalar = z.union([z.string(), z.number(), z.boolean()], { error: 'Must be one value' });
  if (!values) return scalar;
  const message = `Must be one of: ${values.join(', ')}`;
  return scalar.refine((value) => values.includes(String(value)), message);
}

const date = z.iso.date('Must be a date such as 2030-12-31');
const time = z.iso.time({ precision: 0, error: 'Must be a time such as 23:59:00' });
const datetime = z
  .string()
  .refine(
    (value) =>
      value[10] === 'T' &&
      date.safeParse(value.slice(0, 10)).success &&
      time.safeParse(value.slice(11)).success,
    'Must be a date and time such as 2030-12-31T23:59:00, without a zone',
  );

const note = z.string().nullish();
const location = z.strictObject({
  lat: z.number().min(-90).max(90),
  long: z.number().min(-180).max(180),
  zoom: z.number().min(0).max(30).nullish(),
  title: note,
  street: note,
  number: note,
  code: note,
  town: note,
  country: note,
});

export const scalarTypes: Record<string, PropertyType> = {
  number,
  checkbox: () => ({ schema: z.boolean() }),
  date: () => ({ schema: date }),
  time: () => ({ schema: time }),
  datetime: () => ({ schema: datetime }),
  single_select: (params) => ({ schema: option(params) }),
  select: (params) => ({ schema: listOf(option(params), params) }),
  location: () => ({ schema: location }),
  segment_select: () => ({
    schema: z.record(treeKey, z.string().nullable()),
    isEmpty: (value) => isObject(value) && !Object.values(value).some(Boolean),
  }),
};

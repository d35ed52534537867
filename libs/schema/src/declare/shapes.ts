// One level of a declaration each. What is nested is left to the reader, which knows its path.
import { z } from 'zod';
import { jsonObject, locale, title } from '#contracts';

const text = z
  .union([z.string().transform((en) => ({ en })), z.record(z.string(), z.string())])
  .optional();
const count = z.int().min(0).optional();
const flag = z.boolean().optional();
const name = z.string().optional();
const names = z.array(z.string()).optional();
const tags = z.array(z.object({ name: z.string() }).catchall(z.string())).optional();

const shown = {
  title: text,
  info: text,
  colspan: count,
  visibleCondition: name,
  disabledCondition: name,
};

export const section = z.strictObject({ ...shown, type: z.literal('section'), fields: jsonObject });

export const property = z.strictObject({
  ...shown,
  type: z.string(),
  mandatory: flag,
  multilingual: flag,
  placeholder: text,
  spaceAfter: count,
  params: jsonObject.optional(),
  tags,
  search: z.union([z.boolean(), z.enum(['title', 'description', 'image'])]).optional(),
});

export const block = property.extend({
  types: jsonObject.optional(),
  defaultType: name,
  minOccurs: count,
  maxOccurs: count,
});

export const type = z.strictObject({
  key: z.string(),
  kind: z.enum(['page', 'article', 'snippet', 'block', 'form']).optional(),
  title: text,
  fields: jsonObject,
  reachable: flag,
  childTypes: names,
  view: name,
  cacheLifetime: z.union([z.number(), z.string()]).optional(),
  tags,
});

/** A whole type may stand where only its fields are needed. */
export const fieldSet = type.partial({ key: true });

export const blockRef = z.strictObject({ ref: z.string() });

export const column = z.strictObject({
  name: z.string(),
  fields: names,
  glue: name,
  title: text,
  shownByDefault: flag,
  searchable: flag,
  sortable: flag,
});

export const collection = z.strictObject({
  key: z.string(),
  name: title.optional(),
  types: z.array(z.unknown()).default([]),
  form: name,
  list: name,
  locales: z.array(locale).min(1).optional(),
  titleFields: names,
  columns: z.array(z.unknown()).optional(),
});

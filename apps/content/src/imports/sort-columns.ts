import type { JsonObject } from '#contracts';
import type { Property } from '#schema';
import type { FileRow } from '#tree-file';

interface Sorted {
  fields: JsonObject;
  attributes: JsonObject;
  tags: unknown;
}

/** A column that is named like a field of the row's type fills that field. */
export function sortColumns(
  { attributes: columns, content }: FileRow,
  properties: readonly Property[],
): Sorted {
  const fields: [string, unknown][] = content === undefined ? [] : [['content', content]];
  const attributes: [string, unknown][] = [];
  let tags: unknown;
  for (const [name, value] of Object.entries(columns)) {
    const property = name === 'content' ? undefined : properties.find((each) => each.name === name);
    if (property) fields.push([name, valueFor(property, value)]);
    else if (name.toLowerCase() === 'tags') tags = listOf(value);
    else attributes.push([name, value]);
  }
  return { fields: Object.fromEntries(fields), attributes: Object.fromEntries(attributes), tags };
}

function listOf(value: unknown): unknown {
  if (typeof value === 'object' || value === undefined) return value;
  const parts = (value as string | number | boolean).toString().split(/[,|]/);
  return [...new Set(parts.map((part) => part.trim()).filter(Boolean))];
}

/** A cell is text. What cannot be read as the field's kind stays so, for the field to refuse. */
function valueFor({ type }: Property, value: unknown): unknown {
  if (typeof value !== 'string') return value;
  const text = value.trim().toLowerCase();
  if (type === 'number' && /^-?\d+(\.\d+)?$/.test(text)) return Number(text);
  if (type === 'checkbox' && /^(true|yes|1|false|no|0)$/.test(text)) return /^[ty1]/.test(text);
  return type === 'select' || type === 'tag_selection' ? listOf(value) : value;
}

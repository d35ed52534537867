import type { JsonObject } from '#contracts';
import type { ContentType, Property } from '#schema';
import { type Conventions, type RowCells, booleanOf, columnKey, isValueKind } from '#tree-file';

/** Columns with a meaning of their own. The last two hold JSON, for what no plain cell can. */
export const OWN_COLUMNS = ['tags', 'fields', 'attributes'];

interface Sorted {
  fields: JsonObject;
  attributes: JsonObject;
  tags: unknown;
}

const known = new WeakMap<ContentType, Map<string, Property | undefined>>();

/** The field that a column fills: that of its name in any case, or of what follows `fields.`. */
export function propertyOf(type: ContentType, column: string): Property | undefined {
  const byColumn = known.get(type) ?? new Map<string, Property | undefined>();
  known.set(type, byColumn);
  if (!byColumn.has(column)) {
    const name = column.replace(/^fields\./, '');
    const { properties } = type;
    const alike = properties.find((each) => columnKey(each.name) === columnKey(name));
    if (byColumn.size > 5000) byColumn.clear();
    byColumn.set(column, properties.find((each) => each.name === name) ?? alike);
  }
  return byColumn.get(column);
}

export function sortCells(cells: RowCells, type: ContentType, conventions: Conventions): Sorted {
  const columns = Object.entries(cells.attributes);
  if (cells.content !== undefined) columns.unshift(['content', cells.content]);
  const fields: [string, unknown][] = [];
  const attributes: [string, unknown][] = [];
  let tags: unknown;
  for (const [name, value] of columns) {
    const property = propertyOf(type, name);
    const own = name.toLowerCase();
    const members = !property && own !== 'tags' && OWN_COLUMNS.includes(own) && objectOf(value);
    // Attributes are public at once, which a text that lacks its field must not become.
    if (property) fields.push([property.name, valueFor(property, value, conventions)]);
    else if (name === 'content' && cells.content !== undefined) fields.push([name, value]);
    else if (members) (own === 'fields' ? fields : attributes).push(...Object.entries(members));
    else if (own === 'tags') tags = listOf(value);
    else attributes.push([name, value]);
  }
  return { fields: Object.fromEntries(fields), attributes: Object.fromEntries(attributes), tags };
}

function jsonOf(value: unknown): unknown {
  if (typeof value !== 'string' || !/^\s*[[{]/.test(value)) return value;
  try {
    return JSON.parse(value);
  } catch {
    return value;
  }
}

function objectOf(cell: unknown): object | undefined {
  const value = jsonOf(cell);
  return typeof value === 'object' && value !== null && !Array.isArray(value) ? value : undefined;
}

export function listOf(cell: unknown): unknown {
  const value = jsonOf(cell);
  if (typeof value === 'object' || value === undefined) return value;
  const parts = (value as string | number | boolean).toString().split(/[,|]/);
  return [...new Set(parts.map((part) => part.trim()).filter(Boolean))];
}

/** A cell is text. What cannot be read as the field's kind stays so, for the field to refuse. */
export function valueFor(property: Property, value: unknown, conventions: Conventions): unknown {
  const { type, rules } = property;
  if (typeof value !== 'string') return value;
  if (isValueKind(type)) return conventions.read(type, value);
  if (type === 'checkbox') return booleanOf(value) ?? value;
  if (type === 'select' || type === 'tag_selection' || rules.selects?.multiple)
    return listOf(value);
  const json = jsonOf(value);
  return json !== value && !rules.schema.safeParse(value).success ? json : value;
}

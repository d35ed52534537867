import { quote } from '#hierarchy';
import type { Role } from '../columns.js';
import type { RowCells } from '../tree-file.js';
import { booleanOf } from '../values/booleans.js';

export type Roles = ReadonlyMap<string, Role>;

export function isEmpty(value: unknown): boolean {
  return (
    value === undefined || value === null || (typeof value === 'string' && value.trim() === '')
  );
}

/** Sorts a record's values by the roles of their columns. */
export function readRow(
  names: readonly string[],
  values: readonly unknown[],
  roles: Roles,
  onFault?: (message: string) => void,
): RowCells & { title?: string } {
  const row: RowCells & { title?: string } = { attributes: {} };
  const attributes: [string, unknown][] = [];

  for (const [at, name] of names.entries()) {
    const value = values[at];
    if (isEmpty(value)) continue;
    const role = roles.get(name);
    if (role === undefined || (role === 'content' && typeof value === 'object')) {
      attributes.push([name, value]);
      continue;
    }
    const fault = faultOf(value, role);
    const text = fault ? '' : String(value);
    if (fault) onFault?.(`${quote(name)} ${fault}`);
    else if (role === 'visible') row.visible = booleanOf(text);
    else if (role === 'content') row.content = text;
    else if (role !== 'structure') row[role] = text.trim();
  }
  // Unlike assignment, this makes `__proto__` an ordinary key.
  if (attributes.length > 0) row.attributes = Object.fromEntries(attributes);
  return row;
}

function faultOf(value: unknown, role: Role): string | null {
  if (typeof value !== 'string' && typeof value !== 'number' && typeof value !== 'boolean')
    return 'must be a single value, not a list or an object';
  if (typeof value === 'string' && !value.isWellFormed()) return 'holds half of a surrogate pair';
  // By now 1.10 has become 1.1, and a long integer has been rounded.
  if (role === 'structure' && typeof value === 'number' && !Number.isSafeInteger(value))
    return 'is a number that cannot be read exactly. Put it in quotes.';
  if (role === 'visible' && booleanOf(String(value)) === undefined)
    return `must be true or false, not ${quote(String(value))}`;
  return null;
}

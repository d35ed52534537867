import { quote } from '#hierarchy';
import type { Role } from './columns.js';
import type { Problems } from './problems.js';
import type { FileRow, FlatRow } from './tree-file.js';

export interface Cells {
  where: string;
  names: readonly string[];
  values: readonly unknown[];
}

const YES = new Set(['true', 't', 'yes', 'y', '1']);
const NO = new Set(['false', 'f', 'no', 'n', '0']);

/** Turns the cells of a table row or a JSON object into a row. Null if it has no usable id. */
export function readRow(
  { where, names, values }: Cells,
  roles: ReadonlyMap<string, Role>,
  problems: Problems,
): FlatRow | null {
  const row: FileRow = { id: '', title: '', where, attributes: {} };
  const attributes: [string, unknown][] = [];
  let parentId: string | null = null;
  let hasIdCell = false;

  for (const [at, name] of names.entries()) {
    const value = values[at];
    if (isEmpty(value)) continue;
    const role = roles.get(name);
    if (role === undefined || (role === 'content' && typeof value === 'object')) {
      attributes.push([name, value]);
      continue;
    }
    if (role === 'id') hasIdCell = true;

    const fault = faultOf(value, role);
    const text = fault ? '' : String(value).trim();
    if (fault) problems.add(where, `${quote(name)} ${fault}`);
    else if (role === 'parent') parentId = text;
    else if (role === 'visible') row.visible = YES.has(text.toLowerCase());
    else row[role] = role === 'content' ? String(value) : text;
  }

  if (!hasIdCell) problems.add(where, 'the id is empty');
  if (row.id === '') return null;
  row.title ||= row.id;
  // Unlike assignment, this makes `__proto__` an ordinary key.
  if (attributes.length > 0) row.attributes = Object.fromEntries(attributes);
  return { row, parentId };
}

export function isEmpty(value: unknown): boolean {
  return (
    value === undefined || value === null || (typeof value === 'string' && value.trim() === '')
  );
}

function faultOf(value: unknown, role: Role): string | null {
  if (typeof value !== 'string' && typeof value !== 'number' && typeof value !== 'boolean') {
    return 'must be a single value, not a list or an object';
  }
  if (typeof value === 'string' && !value.isWellFormed()) return 'holds half of a surrogate pair';
  // By now 1.10 has become 1.1, and a long integer has been rounded.
  if (
    (role === 'id' || role === 'parent') &&
    typeof value === 'number' &&
    !Number.isSafeInteger(value)
  ) {
    return 'is a number that cannot be read exactly. Put it in quotes.';
  }
  if (role === 'visible') {
    const word = String(value).trim().toLowerCase();
    if (!YES.has(word) && !NO.has(word))
      return `must be true or false, not ${quote(String(value))}`;
  }
  return null;
}

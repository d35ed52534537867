import { quote } from '#hierarchy';
import { findColumns } from '../columns.js';
import { forEachInSlices } from '../in-slices.js';
import type { Problems } from '../problems.js';
import { isEmpty, readRow } from '../read-row.js';
import type { FlatFile, FlatRow, ReadOptions } from '../tree-file.js';

type JsonObject = Record<string, unknown>;

interface Item {
  where: string;
  object: JsonObject;
  enclosing: Item | null;
  id?: string;
}

/** Whoever stores or serializes an attribute does recurse. */
const MAX_VALUE_DEPTH = 32;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function childrenKey(object: JsonObject): string | undefined {
  return Object.keys(object).find((key) => key.toLowerCase() === 'children');
}

/** Reads rows that name their parent, lie in its `children`, or both. */
export async function readObjects(
  values: unknown[],
  options: ReadOptions,
  problems: Problems,
): Promise<FlatFile> {
  // A `children` of numbers or ids is an attribute of flat rows.
  const lists = values.map(childrenOf).filter((list) => list !== null);
  const nested =
    lists.some((list) => list.some(isObject)) ||
    (lists.length > 0 && lists.every((list) => list.length === 0));
  const format = nested ? 'nested json' : 'json';

  const items: Item[] = [];
  const keys = new Set<string>();
  await forEachInSlices(flatten(values, nested, problems), (item) => {
    items.push(item);
    for (const key of Object.keys(item.object)) keys.add(key);
  });
  if (items.length === 0) {
    return {
      rows: [],
      detected: { format, idColumn: null, parentColumn: null, titleColumn: null },
    };
  }

  const { roles, detected } = findColumns([...keys], options, {
    where: items[0]!.where,
    needsParent: !nested,
  });
  const rows: FlatRow[] = [];
  await forEachInSlices(items, (item) => {
    const { where, object, enclosing } = item;
    const cells = { where, names: Object.keys(object), values: Object.values(object) };
    if (isTooDeep(cells.values))
      problems.add(where, `a value is nested over ${MAX_VALUE_DEPTH} deep`);

    const flat = readRow(cells, roles, problems);
    if (!flat) return;
    item.id = flat.row.id;
    if (enclosing?.id !== undefined) {
      if (flat.parentId !== null && flat.parentId !== enclosing.id) {
        problems.add(
          where,
          `lies inside ${quote(enclosing.id)} but names ${quote(flat.parentId)} as its parent`,
        );
      }
      flat.parentId = enclosing.id;
    }
    rows.push(flat);
  });
  return { rows, detected: { format, ...detected } };
}

function childrenOf(value: unknown): unknown[] | null {
  if (!isObject(value)) return null;
  const children = value[childrenKey(value) ?? 'children'];
  return Array.isArray(children) ? children : null;
}

/** Numbers the rows in the order of the text, and takes their `children` off them. */
function* flatten(values: unknown[], nested: boolean, problems: Problems): Iterable<Item> {
  const pending = values.map((value) => ({ value, enclosing: null as Item | null })).reverse();
  for (let number = 1; pending.length > 0; number++) {
    const { value, enclosing } = pending.pop()!;
    const where = `row ${number}`;
    if (!isObject(value)) {
      problems.add(where, 'a row must be an object');
      continue;
    }
    const key = nested ? childrenKey(value) : undefined;
    if (key === undefined) {
      yield { where, object: value, enclosing };
      continue;
    }
    const { [key]: children, ...object } = value;
    const item = { where, object, enclosing };
    if (Array.isArray(children)) {
      for (const child of children.toReversed()) pending.push({ value: child, enclosing: item });
    } else if (!isEmpty(children)) {
      problems.add(where, `${quote(key)} must be an array`);
    }
    yield item;
  }
}

function isTooDeep(values: unknown[]): boolean {
  let level = values;
  for (let depth = 0; depth <= MAX_VALUE_DEPTH; depth++) {
    const containers = level.filter((value) => typeof value === 'object' && value !== null);
    if (containers.length === 0) return false;
    level = containers.flatMap((container): unknown[] => Object.values(container));
  }
  return true;
}

import { quote } from '#hierarchy';
import { columnKey, isNamed } from '../columns.js';
import { refusal } from '../problems.js';
import type { Reading } from '../reading.js';
import { Grid } from '../table/grid.js';
import { isEmpty } from '../table/read-row.js';
import { MAX_COLUMNS, type Table, TableBuilder } from '../table/table.js';

type JsonObject = Record<string, unknown>;
export type Member = [name: string, value: unknown];

/** Whoever stores or serializes an attribute does recurse. */
const MAX_VALUE_DEPTH = 32;
const CHILDREN = /^(childs|kids|items|nodes|pages|categories|sub\w+|childnodes|kinder|enfants)$/;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

const isScalar = (value: unknown): value is string | number | boolean | null =>
  typeof value !== 'object' || value === null;

/** Makes a table of the values of JSON, JSON Lines or YAML. */
export class Objects {
  private readonly table: TableBuilder;
  private readonly grid: Grid;
  private readonly names = new Map<string, number>();
  private count = 0;

  /** `lineOf` knows the lines of objects, in a format that has them. */
  constructor(
    private readonly reading: Reading,
    private readonly lineOf: (value: unknown) => number | undefined = () => undefined,
  ) {
    this.table = new TableBuilder(reading);
    this.grid = new Grid(reading, { isEven: false });
  }

  /** One element of the list that a file is, with all that is nested in it. */
  addRow(value: unknown, line?: number): void {
    if (this.table.size === 0 && Array.isArray(value) && value.every(isScalar)) {
      const cells = value.map((cell) => (cell === null ? '' : String(cell)));
      return this.grid.add(line ?? this.lineOf(value) ?? ++this.count, cells);
    }
    const pending: { value: unknown; inside?: number }[] = [{ value }];
    for (let next; (next = pending.pop());) {
      const at = this.lineOf(next.value) ?? line;
      const where = at === undefined ? `row ${++this.count}` : `line ${at}`;
      const [members, children] = this.split(next.value, where);
      if (!members) continue;
      const inside = this.add(where, members, next.inside);
      for (const child of children.toReversed()) pending.push({ value: child, inside });
    }
  }

  /** A file that is one object: a row, a list under a name, pairs, or titles with what is below them. */
  addDocument(members: Member[], lines: number[] = []): void {
    const object = Object.fromEntries(members);
    const lists = members.filter(([, value]) => Array.isArray(value) && value.some(isObject));
    if (this.isRow(object)) return this.addRow(object);
    const [list] = lists.filter(([, rows]) => (rows as unknown[]).some((row) => this.isRow(row)));
    const single = members.length === 1 && this.isRow(members[0]![1]) ? members[0]![1] : undefined;
    const wrapped = members.find(
      ([name, inner]) => /^(data|results?)$/.test(name) && isObject(inner),
    )?.[1];
    if (!list && isObject(wrapped)) {
      this.addDocument(Object.entries(wrapped));
    } else if (list && lists.length === 1) {
      this.reading.notes.push(`The rows are those in ${quote(list[0])}.`);
      for (const row of list[1] as unknown[]) this.addRow(row);
    } else if (isObject(single) && this.childrenKey(single)) {
      this.addRow(single);
    } else if (members.every(([, value]) => isScalar(value))) {
      for (const [n, [id, parent]] of members.entries()) {
        const where = lines[n] === undefined ? `row ${n + 1}` : `line ${lines[n]}`;
        this.add(where, Object.entries({ id, parent }));
      }
    } else if (members.every(([, value]) => this.isRow(value))) {
      for (const [id, row] of members) this.addRow({ id, ...(row as JsonObject) });
    } else {
      for (const [title, value] of members) this.addRow(titled(title, value));
    }
  }

  toTable(): Table {
    if (this.grid.size > 0 && this.table.size > 0)
      throw refusal('file', 'Its rows must be all lists or all objects.');
    if (this.grid.size > 0) return this.grid.toTable();
    return this.table.finish(this.names.size > 0 ? [...this.names.keys()] : ['id'], 'header');
  }

  private isRow(value: unknown): boolean {
    const members = isObject(value) ? Object.entries(value) : [];
    const has = (role: 'id' | 'title' | 'parent' | 'path'): boolean =>
      members.some(([name, cell]) => isNamed(role, name) && isScalar(cell));
    return has('id') || has('title') || has('path');
  }

  private split(value: unknown, where: string): [Member[] | null, unknown[]] {
    if (typeof value === 'string') {
      const column = [...this.names.keys()].find((name) => isNamed('title', name));
      return [[[column ?? 'title', value]], []];
    }
    if (!isObject(value)) {
      this.reading.problems.add(where, 'a row must be an object');
      return [null, []];
    }
    const members = Object.entries(value);
    const key = this.childrenKey(value);
    const [only] = members;
    // As in `- Tea: [Green, Black]`.
    if (key === undefined && only && members.length === 1 && !this.isRow(value))
      return isScalar(only[1]) && only[1] !== null
        ? [members, []]
        : this.split(titled(...only), where);
    const children = key === undefined ? [] : value[key];
    if (!Array.isArray(children) && !isEmpty(children))
      this.reading.problems.add(where, `${quote(key!)} must be an array`);
    const own = members.filter(([name]) => name !== key);
    return [own, Array.isArray(children) ? children : []];
  }

  private childrenKey(object: JsonObject): string | undefined {
    const keys = Object.keys(object);
    const { childrenKey } = this.reading.options;
    if (childrenKey !== undefined && keys.includes(childrenKey)) return childrenKey;
    const names = (role: 'id' | 'parent'): boolean => keys.some((key) => isNamed(role, key));
    return keys.find((key) => {
      const value = object[key];
      if (isScalar(value)) return key === 'children' && names('id') && !names('parent');
      const isList = Array.isArray(value);
      // Beside an id, a list of numbers or texts holds ids, and is an attribute.
      if (isList && names('id') && value.length > 0 && !value.some(isObject)) return false;
      if (key.toLowerCase() === 'children') return true;
      return isList && !childrenKey && !names('parent') && CHILDREN.test(columnKey(key));
    });
  }

  private add(where: string, members: Member[], inside?: number): number {
    const values: unknown[] = [];
    for (const [name, value] of members) {
      if (!this.names.has(name)) this.names.set(name, this.names.size);
      if (this.names.size > MAX_COLUMNS)
        throw refusal(where, `rows have over ${MAX_COLUMNS} names`);
      const isTooDeep = nestsTooDeep(value);
      if (isTooDeep)
        this.reading.problems.add(where, `a value is nested over ${MAX_VALUE_DEPTH} deep`);
      values[this.names.get(name)!] = isTooDeep ? null : value;
    }
    return this.table.add({ where, values, inside });
  }
}

/** `{Tea: {Green: null}}` as a row with children. */
function titled(title: string, below: unknown): JsonObject {
  const children = isObject(below)
    ? Object.entries(below).map((member) => Object.fromEntries([withList(member)]))
    : [below ?? []].flat().map((child) => (isScalar(child) ? String(child) : child));
  return { title, children };
}

function withList([name, value]: Member): Member {
  return [name, isScalar(value) && value !== null ? [value] : (value ?? [])];
}

function nestsTooDeep(value: unknown): boolean {
  let level = [value];
  for (let depth = 0; depth <= MAX_VALUE_DEPTH; depth++) {
    const containers = level.filter((each) => !isScalar(each));
    if (containers.length === 0) return false;
    level = containers.flatMap((container): unknown[] => Object.values(container as object));
  }
  return true;
}

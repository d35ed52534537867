import { forEachInSlices } from '../in-slices.js';
import { refusal } from '../problems.js';
import type { Reading } from '../reading.js';
import type { Spool } from '../spool.js';

export interface TableRecord {
  where: string;
  values: unknown[];
  /** The number of the record that it is nested in. */
  inside?: number;
}

/** Where the names of the columns come from. Those that are `given` are the reader's own. */
export type Naming = 'header' | 'none' | 'given';

export const MAX_COLUMNS = 2000;
/** A longer cell is neither an id nor a path. */
const SHORT = 4000;

export class TableBuilder {
  private readonly spool: Spool<unknown[]>;
  private readonly wheres: string[] = [];
  private readonly insides = new Map<number, number>();
  private readonly long = new Set<number>();

  constructor(private readonly reading: Reading) {
    this.spool = reading.spool();
  }

  get size(): number {
    return this.wheres.length;
  }

  add({ where, values, inside }: TableRecord): number {
    if (values.length > MAX_COLUMNS) throw refusal(where, `it has over ${MAX_COLUMNS} columns`);
    this.reading.requireRows(this.wheres.push(where) - 1);
    if (inside !== undefined) this.insides.set(this.size - 1, inside);
    for (const [at, value] of values.entries())
      if (typeof value === 'string' && value.length > SHORT) this.long.add(at);
    return this.spool.add(values);
  }

  /** The first `skipped` records are no rows. */
  finish(names: string[], naming: Naming, skipped = 0, headerAt = this.wheres[0]): Table {
    const { spool, wheres, insides, long } = this;
    const parts = { wheres: wheres.slice(skipped), insides, long, where: headerAt ?? 'file' };
    return new Table(names, naming, (row) => spool.get(row + skipped), parts);
  }
}

interface Parts {
  /** Of the header, for messages about columns. */
  where: string;
  wheres: string[];
  insides: ReadonlyMap<number, number>;
  long: ReadonlySet<number>;
}

/** Rows and columns, whatever format they came in. Only the columns that are asked for are in memory. */
export class Table {
  /** The rows whose number of cells does not fit the header. */
  readonly uneven: { where: string; cells: number }[] = [];
  private readonly loaded = new Map<string, string[]>();

  constructor(
    readonly names: string[],
    readonly naming: Naming,
    readonly valuesOf: (row: number) => unknown[],
    readonly parts: Parts,
  ) {}

  get size(): number {
    return this.parts.wheres.length;
  }

  whereOf(row: number): string {
    return this.parts.wheres[row]!;
  }

  isShort(name: string): boolean {
    return !this.parts.long.has(this.names.indexOf(name));
  }

  /** Reads columns as trimmed text, in one pass, for `column`. */
  async load(names: readonly (string | null)[]): Promise<void> {
    const missing = [...new Set(names)].flatMap((name) =>
      name === null || this.loaded.has(name) ? [] : [[name, this.names.indexOf(name)] as const],
    );
    if (missing.length === 0) return;
    const columns = missing.map((): string[] => []);
    await forEachInSlices(this.parts.wheres, (_, row) => {
      const values = this.valuesOf(row);
      missing.forEach(([, at], n) => columns[n]!.push(textOf(values[at])));
    });
    missing.forEach(([name], n) => this.loaded.set(name, columns[n]!));
  }

  column(name: string): string[] {
    const column = this.loaded.get(name);
    if (!column) throw new Error(`The column ${name} was not loaded.`);
    return column;
  }

  unload(): void {
    this.loaded.clear();
  }
}

function textOf(value: unknown): string {
  const isScalar = ['string', 'number', 'boolean'].includes(typeof value);
  return isScalar ? (value as string | number | boolean).toString().trim() : '';
}

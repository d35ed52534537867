import type { ValueOptions } from '#contracts';
import { quote } from '#hierarchy';
import { refusal } from '../problems.js';
import type { Detected } from '../tree-file.js';
import { type DateOrder, momentOf } from './dates.js';
import { type DecimalMark, numberOf } from './numbers.js';

const KINDS = ['number', 'date', 'time', 'datetime'] as const;
export type ValueKind = (typeof KINDS)[number];

export function isValueKind(type: string): type is ValueKind {
  return (KINDS as readonly string[]).includes(type);
}

/** One of two ways to write values, which the cells that can be read in only one decide for all. */
class Choice<Way extends string> {
  private readonly proofs = new Map<Way, string>();
  private doubt: { where: string; message: string } | undefined;

  constructor(
    private readonly flag: string,
    private readonly ways: [Way, Way],
    private readonly given: Way | undefined,
  ) {}

  get way(): Way {
    return this.given ?? [...this.proofs.keys()][0] ?? this.ways[0];
  }

  observe(where: string, text: string, read: (way: Way) => string | number | undefined): void {
    const [first, second] = this.ways;
    const [one, other] = [read(first), read(second)];
    if (one === other) return;
    if (one !== undefined && other !== undefined) {
      const message = `${quote(text)} could be ${one} (${this.flag} ${first}) or ${other} (${this.flag} ${second}). Add the flag of the right one.`;
      this.doubt ??= { where, message };
    } else if (!this.proofs.has(one === undefined ? second : first)) {
      this.proofs.set(one === undefined ? second : first, `${quote(text)} in ${where}`);
    }
  }

  /** Returns what it has found, in a sentence. */
  settle(): string[] {
    const proofs = [...this.proofs.values()];
    if (this.given) return [];
    if (proofs.length > 1)
      throw refusal(
        'file',
        `${proofs.join(' and ')} are written in different ways (${this.flag}).`,
      );
    if (this.doubt && proofs.length === 0) throw refusal(this.doubt.where, this.doubt.message);
    return proofs.map(
      (proof) => `Values are read as with ${this.flag} ${this.way}, going by ${proof}.`,
    );
  }
}

/** How one file writes numbers and dates. Show it every cell, settle it, and then read them. */
export class Conventions {
  private readonly decimal: Choice<DecimalMark>;
  private readonly order: Choice<DateOrder>;

  constructor(
    options: ValueOptions,
    private readonly file: Pick<Detected, 'format' | 'delimiter'>,
  ) {
    this.decimal = new Choice('--decimal', ['point', 'comma'], options.decimal);
    this.order = new Choice<DateOrder>('--date-order', ['dmy', 'mdy'], options.dateOrder);
  }

  observe(where: string, kind: ValueKind, cell: string): void {
    const text = cell.trim();
    if (kind !== 'number') this.order.observe(where, text, (way) => momentOf(text, kind, way));
    // Where commas separate cells, 1.250 is no reason to ask.
    else if (
      !this.isPlain(text) &&
      !(this.file.delimiter === ',' && /^-?[1-9]\d{0,2}\.\d{3}$/.test(text))
    )
      this.decimal.observe(where, text, (way) => numberOf(text, way));
  }

  settle(): string[] {
    return [...this.decimal.settle(), ...this.order.settle()];
  }

  /** What cannot be read stays as it is, for its field to refuse. */
  read(kind: ValueKind, cell: string): string | number {
    const text = cell.trim();
    if (kind !== 'number') return momentOf(text, kind, this.order.way) ?? cell;
    return numberOf(text, this.isPlain(text) ? 'point' : this.decimal.way) ?? cell;
  }

  /** A workbook, JSON and YAML write their own numbers with a point. */
  private isPlain(text: string): boolean {
    return this.file.delimiter === undefined && /^-?\d+\.\d+$/.test(text);
  }
}

import { namesAHeader } from '../columns.js';
import { refusal } from '../problems.js';
import type { Reading } from '../reading.js';
import { COMMENT } from '../text/read-lines.js';
import { type Table, TableBuilder } from './table.js';

interface Line {
  line: number;
  cells: string[];
}

const HEADER_WITHIN = 30;
const LOOKS_LIKE_DATA = /^[-+]?[\d.,]+$|\S > \S/;

const filledIn = (cells: string[]): string[] => cells.filter((cell) => cell.trim() !== '');

/** The rows of a CSV file or a sheet, among which the header has yet to be found. */
export class Grid {
  private readonly table: TableBuilder;
  private readonly first: Line[] = [];
  private readonly widths: number[] = [];
  private readonly lines: number[] = [];
  private header: string[] = [];
  /** How often the cells of the first rows occur. A heading does not occur again, and an id does. */
  private readonly counts = new Map<string, number>();

  /** With `isEven`, each row must have as many cells as the header. */
  constructor(
    private readonly reading: Reading,
    private readonly rules: { isEven: boolean },
  ) {
    this.table = new TableBuilder(reading);
  }

  get size(): number {
    return this.table.size;
  }

  add(line: number, cells: string[]): void {
    const filled = filledIn(cells);
    if (filled.length === 0) return;
    this.table.add({ where: `line ${line}`, values: cells });
    this.widths.push(cells.length);
    this.lines.push(line);
    const [header] = this.header;
    if (cells[0] === header && cells.join() === this.header.join())
      this.reading.problems.add(`line ${line}`, 'it repeats the header');
    else if (header === undefined && this.size <= HEADER_WITHIN && namesAHeader(cells))
      this.header = cells;
    const isFirst = this.size <= HEADER_WITHIN || line === this.reading.options.headerLine;
    if (isFirst) this.first.push({ line, cells });
    for (const cell of filled) {
      const count = this.counts.get(cell);
      if (isFirst || count) this.counts.set(cell, (count ?? 0) + 1);
    }
  }

  toTable(): Table {
    if (this.size === 0) throw refusal('file', 'It is empty.');
    const { start, isHeader } = this.findStart();
    const at = this.lines.indexOf(start.line);
    if (start.line > 1) this.reading.notes.push(`The table begins in line ${start.line}.`);
    if (!isHeader) this.reading.notes.push('It has no header (--header-line).');
    else if (!namesAHeader(start.cells) && !this.reading.options.headerLine)
      this.reading.notes.push(
        `Line ${start.line} is taken for the header. If it is a row, add --header-line 0.`,
      );

    const widths = this.widths.slice(at);
    const isEven = this.rules.isEven && isHeader;
    const width = isEven ? start.cells.length : widths.reduce((a, b) => Math.max(a, b));
    const headings = Array.from(
      { length: width },
      (_, n) => (isHeader && start.cells[n]?.trim()) || `column ${n + 1}`,
    );
    const table = this.table.finish(
      numberRepeats(headings),
      isHeader ? 'header' : 'none',
      at + Number(isHeader),
      `line ${start.line}`,
    );
    // A delimiter at the end of the header adds a column that rows need not have.
    const needed = start.cells.findLastIndex((cell) => cell.trim() !== '') + 1;
    for (const [row, cells] of isEven ? widths.slice(1).entries() : []) {
      const isTooLong = cells > width && filledIn(table.valuesOf(row).slice(width) as string[])[0];
      if (cells < needed || isTooLong) table.uneven.push({ where: table.whereOf(row), cells });
    }
    return table;
  }

  private findStart(): { start: Line; isHeader: boolean } {
    const { headerLine } = this.reading.options;
    if (headerLine) {
      const start = this.first.find(({ line }) => line === headerLine);
      if (!start) throw refusal(`line ${headerLine}`, 'it is empty, so it cannot be the header');
      return { start, isHeader: true };
    }
    const named = headerLine === undefined && this.first.find(({ cells }) => namesAHeader(cells));
    if (named) return { start: named, isHeader: true };

    const rows = this.first.filter(({ cells }) => !COMMENT.test(cells[0]!));
    const fullest = Math.max(...rows.map(({ cells }) => filledIn(cells).length));
    const isData = ({ cells }: Line): boolean =>
      filledIn(cells).some((cell) => LOOKS_LIKE_DATA.test(cell) || this.counts.get(cell)! > 1);
    // What stands alone above a full row of headings is a title.
    const full = rows.find(({ cells }) => filledIn(cells).length >= Math.max(2, fullest - 1));
    const top = rows[0] ?? this.first[0]!;
    const isHeader = headerLine === undefined && full !== undefined && !isData(full);
    const hasDataAbove = rows.slice(0, rows.indexOf(full ?? top)).some(isData);
    return isHeader && !hasDataAbove ? { start: full, isHeader } : { start: top, isHeader: false };
  }
}

/** A second `note` becomes `note (2)`, so that neither attribute overwrites the other. */
function numberRepeats(headings: string[]): string[] {
  const taken = new Set(headings);
  const repeats = new Map<string, number>();
  return headings.map((heading) => {
    let count = (repeats.get(heading) ?? 0) + 1;
    while (count > 1 && taken.has(`${heading} (${count})`)) count++;
    repeats.set(heading, count);
    return count === 1 ? heading : `${heading} (${count})`;
  });
}

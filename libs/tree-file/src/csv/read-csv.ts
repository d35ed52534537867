import { quote } from '#hierarchy';
import { findColumns } from '../columns.js';
import { forEachInSlices } from '../in-slices.js';
import { refusal, type Problems } from '../problems.js';
import { readRow } from '../read-row.js';
import type { FlatFile, FlatRow, ReadOptions } from '../tree-file.js';
import { detectDialect } from './dialect.js';
import { readRecords } from './records.js';

export async function readCsv(
  text: string,
  options: ReadOptions,
  problems: Problems,
): Promise<FlatFile> {
  const dialect = detectDialect(text);
  const records = await readRecords(dialect);
  const header = records.shift();
  if (!header) throw refusal('file', 'It is empty.');

  if (header.cells.filter((cell) => cell.trim() !== '').length < 2) {
    const found = quote(header.cells.join('').trim());
    const advice = 'Remove any title or comment above the header or the JSON.';
    throw refusal(
      `line ${header.line}`,
      `${found} is not a header with an id and a parent column (--id-column, --parent-column). ${advice}`,
    );
  }

  const headings = header.cells.map((cell, at) => cell.trim() || `column ${at + 1}`);
  const { roles, detected } = findColumns(headings, options, {
    where: `line ${header.line}`,
    needsParent: true,
  });
  const names = numberRepeats(headings);
  // A delimiter at the end of the header adds a column that rows need not have.
  const needed = header.cells.findLastIndex((cell) => cell.trim() !== '') + 1;

  const idAt = names.findIndex((name) => roles.get(name) === 'id');

  const rows: FlatRow[] = [];
  await forEachInSlices(records, ({ line, cells }) => {
    const where = `line ${line}`;
    if (cells.length >= needed && cells.length <= names.length) {
      const row = readRow({ where, names, values: cells }, roles, problems);
      if (row) rows.push(row);
      return;
    }
    const hint =
      cells.length > names.length ? '. Put text that holds the delimiter in quotes.' : '';
    const count = cells.length === 1 ? '1 cell' : `${cells.length} cells`;
    problems.add(where, `${count} where the header has ${names.length}${hint}`);
    // Its id still counts, or all its children would be reported as orphans.
    const id = cells[idAt]?.trim();
    if (id) rows.push({ row: { id, title: id, where, attributes: {} }, parentId: null });
  });
  return { rows, detected: { format: dialect.delimiter === '\t' ? 'tsv' : 'csv', ...detected } };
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

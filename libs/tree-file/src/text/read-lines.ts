import { isUsualName } from '../columns.js';
import type { Reading } from '../reading.js';
import { Table, TableBuilder } from '../table/table.js';
import type { Text } from './text.js';

export const COMMENT = /^(#(?!\d)|\/\/)/;

const ID_AND_PATH = /^(\S+)\s+[:\-–]\s+(\S.*)$/s;
const NUMBERED = /^\s*((?:\d+|[A-Z](?=\.))(?:\.\w+)*\.?)\s+(\S.*)$/s;
/** Blanks, the lines that `tree` draws, and a bullet. */
const INDENT = /^((?:[\s│├└─]|\|(?= {2})|[|`+]-- )*)(?:[-*+•] +)?/;

const most = (lines: string[], pattern: RegExp): boolean =>
  lines.filter((line) => pattern.test(line)).length >= Math.max(1, 0.8 * (lines.length - 1));

export function hasIdsBeforePaths(lines: string[]): boolean {
  const paths = lines.filter((line) => / [>»›→] /.test(line));
  return most(lines, ID_AND_PATH) && paths.length > 0 && most(paths, /^\S+\s+[:\-–]\s/);
}

interface Layout {
  names: string[];
  /** Null for a line that does not fit. */
  cells(line: string): string[] | null;
  example: string;
}

const matching = (pattern: RegExp, names: string[], example: string): Layout => ({
  names,
  example,
  cells: (line) => pattern.exec(line)?.slice(1) ?? null,
});

/** Makes a table of plain lines, whose columns then tell the shape. */
export async function readLines(text: Text, sample: string, reading: Reading): Promise<Table> {
  const lines = sample.split(/\r\n?|\n/).filter((line) => line.trim() && !COMMENT.test(line));
  const ofHeadings = headingsOf(sample);
  const layout = ofHeadings ?? layoutOf(lines, reading);
  const [, title] = /^\s*([^\r\n>/]+)(?:\r\n?|\n){2}/.exec(sample) ?? [];
  const hasTitle =
    title && layout.names.length === 1 && sample.includes(' > ') && !sample.includes(`${title} > `);
  const table = new TableBuilder(reading);
  let skipped = 0;
  for await (const batch of text.lines()) {
    for (const [number, line] of batch) {
      if (line.trim() === '' || (!ofHeadings && COMMENT.test(line))) continue;
      const cells = layout.cells(line.trimEnd());
      const isHeading =
        !cells || (cells.length === 1 && (isUsualName(line) || (hasTitle && line === title)));
      if (isHeading && table.size === 0) skipped++;
      else if (cells) table.add({ where: `line ${number}`, values: cells });
      else reading.problems.add(`line ${number}`, `it is not like the others: ${layout.example}`);
    }
  }
  if (skipped > 0) reading.notes.push(`Lines skipped above the first row: ${skipped}.`);
  return table.finish(layout.names, 'given');
}

/** Markdown, whose headings would else be taken for comments. */
function headingsOf(sample: string): Layout | undefined {
  const lines = sample.split(/\r\n?|\n/).filter((line) => line.trim() !== '');
  const isOutline = lines.every((line) => /^(#{1,6}|\s*[-*+]) /.test(line));
  if (!isOutline || lines.filter((line) => line.startsWith('#')).length < 2) return undefined;
  let level = 0;
  return {
    names: ['indent', 'title'],
    example: '"## Title"',
    cells(line) {
      const marks = /^#+(?= )/.exec(line)?.[0].length;
      level = marks ?? level;
      return marks
        ? [String(marks), line.slice(marks)]
        : [String(level + 1 + indentOf(line)), line.replace(INDENT, '')];
    },
  };
}

function layoutOf(lines: string[], { options: { shape } }: Reading): Layout {
  const fits = (name: string, isLikely: boolean): boolean => (shape ? shape === name : isLikely);
  if (shape === 'path' ? most(lines, ID_AND_PATH) : !shape && hasIdsBeforePaths(lines))
    return matching(ID_AND_PATH, ['id', 'path'], '"id : A > B"');
  if (fits('dotted', most(lines, NUMBERED) && lines.some((line) => /^\s*\w+\.\w+\.?\s/.test(line))))
    return matching(NUMBERED, ['code', 'title'], '"1.2 Title"');
  if (fits('indented', new Set(lines.map(indentOf)).size > 1)) {
    return {
      names: ['indent', 'title'],
      example: 'a title',
      cells: (line) => [String(indentOf(line)), line.replace(INDENT, '')],
    };
  }
  return matching(/^(.*)$/s, [shape === 'flat' ? 'title' : 'column 1'], 'a path');
}

function indentOf(line: string): number {
  return (INDENT.exec(line)?.[1] ?? '').replaceAll('\t', '    ').length;
}

import type { ReadOptions } from '#contracts';
import { namesAHeader } from '../columns.js';

export interface Dialect {
  delimiter: string;
  /** The lines above the table, whose quotes mean nothing. */
  preamble: string;
  /** Why the text is taken for a table, if at all. */
  evidence: 'declared' | 'header' | 'columns' | 'none';
}

const DELIMITERS = ['\t', ';', ',', '|'];
const HEADER_WITHIN = 30;

/** The delimiter that is named, or gives a known header, or the same number of cells most often. */
export function detectDialect(sample: string, options: ReadOptions): Dialect {
  const [preamble = '', declared] = /^"?sep=([^"\r\n])"?[,;\t ]*(?:\r\n?|\n|$)/i.exec(sample) ?? [];
  const given = options.delimiter?.replace(/^(tab|\\t)$/, '\t') ?? declared;
  if (given !== undefined) return { delimiter: given, preamble, evidence: 'declared' };

  const linesOf = (text: string): string[] =>
    text.split(/\r\n?|\n/, 500).filter((line) => /[^\s,;|"]/.test(line));
  // A comment may name the columns too.
  const isComment = (line: string): number => Number(/^(#|\/\/)\s/.test(line));
  for (const line of linesOf(sample)
    .slice(0, HEADER_WITHIN)
    .sort((a, b) => isComment(a) - isComment(b))) {
    const [delimiter] = DELIMITERS.filter((each) =>
      namesAHeader(line.replaceAll('"', '').split(each)),
    ).sort((a, b) => line.split(b).length - line.split(a).length);
    const above =
      options.headerLine === undefined
        ? `\n${sample.replaceAll('\r', '\n')}`.indexOf(`\n${line}`)
        : 0;
    if (delimiter) return { delimiter, preamble: sample.slice(0, above), evidence: 'header' };
  }

  const lines = linesOf(sample.replace(/(?<=^|[,;|\t])"(?:[^"]|""){0,20000}"/gm, 'x'));
  const rows = lines.filter((line) => !line.startsWith('#'));
  const [{ delimiter, share }] = DELIMITERS.map((each) => ({
    delimiter: each,
    share: evenShare(rows, each),
  })).sort((a, b) => b.share - a.share) as [{ delimiter: string; share: number }];
  const isAsked = options.idColumn ?? options.parentColumn ?? options.levelColumns;
  return { delimiter, preamble, evidence: share >= 0.7 || isAsked ? 'columns' : 'none' };
}

/** The share of lines with the commonest number of cells. Tabs before one text are indentation. */
function evenShare(lines: string[], delimiter: string): number {
  const counts = new Map<number, number>();
  for (const line of lines) {
    const { length } = line.split(delimiter);
    if (length > 1) counts.set(length, (counts.get(length) ?? 0) + 1);
  }
  const isOutline = delimiter === '\t' && lines.every((line) => !/\S\t/.test(line));
  return isOutline ? 0 : Math.max(0, ...counts.values()) / Math.max(1, lines.length);
}

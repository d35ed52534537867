import { countLineBreaks } from '../lines.js';

export interface Dialect {
  delimiter: string;
  /** The text from the header on, and the line on which it starts. */
  body: string;
  firstLine: number;
}

const DELIMITERS = ['\t', ';', ',', '|'];
const SAMPLE_LENGTH = 65_536;

/** The delimiter is what a `sep=` line names, or else the most frequent one in the header. */
export function detectDialect(text: string): Dialect {
  const declared = /^"?sep=([^"\r\n])"?[,;\t ]*(?:\r\n?|\n|$)/i.exec(text);
  const rest = text.slice(declared?.[0].length ?? 0);

  // Rows of only delimiters are as empty as blank lines.
  const firstText = rest.search(/[^\s,;|"]/);
  const blank = rest.slice(0, firstText < 0 ? rest.length : firstText);
  const headerStart =
    firstText < 0 ? rest.length : Math.max(blank.lastIndexOf('\n'), blank.lastIndexOf('\r')) + 1;
  const body = rest.slice(headerStart);

  return {
    delimiter: declared?.[1] ?? mostFrequentDelimiter(body),
    body,
    firstLine: (declared ? 2 : 1) + countLineBreaks(blank),
  };
}

function mostFrequentDelimiter(body: string): string {
  const [header = ''] = body
    .slice(0, SAMPLE_LENGTH)
    .replace(/"[^"]*"/g, '')
    .split(/[\r\n]/, 1);
  const count = (delimiter: string): number => header.split(delimiter).length;
  return DELIMITERS.reduce((best, delimiter) =>
    count(delimiter) > count(best) ? delimiter : best,
  );
}

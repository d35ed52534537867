import { pipeline } from 'node:stream/promises';
import { CsvError, parse } from 'csv-parse';
import { asWritten } from '#contracts';
import { countLineBreaks } from '../lines.js';
import { refusal } from '../problems.js';
import type { Reading } from '../reading.js';
import { Grid } from '../table/grid.js';
import { COMMENT } from '../text/read-lines.js';
import type { Text } from '../text/text.js';
import type { Dialect } from './dialect.js';

const BAD_QUOTE = 'a quote is not closed, or text follows it. Inside quotes, write a quote as "".';
const MAX_RECORD = 10_000_000;

/** Splits a table into records, each with the line on which it starts. */
export async function readCsv(text: Text, dialect: Dialect, reading: Reading): Promise<Grid> {
  const strict = await parseRecords(text, dialect, reading, false);
  if (strict instanceof Grid) return strict;
  // Hand-written files have titles such as `5" disks`.
  const lenient = await parseRecords(text, dialect, reading, true);
  if (lenient instanceof Grid) return lenient;
  throw refusal(`line ${lenient}`, BAD_QUOTE);
}

/** Or the line at which quotes go wrong. */
async function parseRecords(
  text: Text,
  { delimiter, preamble }: Dialect,
  reading: Reading,
  strayQuotes: boolean,
): Promise<Grid | number> {
  const grid = new Grid(reading, { isEven: true });
  // The parser's own count is of where a record ends, and takes a quoted CRLF for two lines.
  let linesInRecords = countLineBreaks(preamble);
  const nextLine = (): number => 1 + linesInRecords + parser.info.empty_lines;

  const parser = parse({
    delimiter,
    record_delimiter: ['\r\n', '\n', '\r'],
    ltrim: true,
    rtrim: !strayQuotes,
    relax_quotes: strayQuotes,
    relax_column_count: true,
    skip_empty_lines: true,
    max_record_size: MAX_RECORD,
    on_record: (cells: string[]) => {
      const line = nextLine();
      // A quote that was never closed would swallow the next rows.
      if (strayQuotes && cells.some((cell) => cell.startsWith('"') && countLineBreaks(cell) > 0))
        throw refusal(`line ${line}`, BAD_QUOTE);
      const isComment = cells.length === 1 && COMMENT.test(cells[0]!);
      if (!isComment) grid.add(line, cells.map(asWritten));
      linesInRecords += cells.reduce((sum, cell) => sum + countLineBreaks(cell), 1);
      return null;
    },
  });

  try {
    await pipeline(text.chunks(preamble.length), parser.resume());
    return grid;
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    if (error.code !== 'CSV_MAX_RECORD_SIZE') return nextLine();
    throw refusal(`line ${nextLine()}`, `the row is over ${MAX_RECORD} bytes, or ${BAD_QUOTE}`);
  }
}

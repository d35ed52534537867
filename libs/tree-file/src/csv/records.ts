import { pipeline } from 'node:stream/promises';
import { setImmediate } from 'node:timers/promises';
import { CsvError, parse } from 'csv-parse';
import { countLineBreaks } from '../lines.js';
import { refusal } from '../problems.js';
import type { Dialect } from './dialect.js';

export interface CsvRecord {
  line: number;
  cells: string[];
}

const SLICE_BYTES = 16_384;
const BAD_QUOTE = 'a quote is not closed, or text follows it. Inside quotes, write a quote as "".';

/** Splits a table into records, each with the line on which it starts. Empty rows are dropped. */
export async function readRecords(dialect: Dialect): Promise<CsvRecord[]> {
  const strict = await parseRecords(dialect, { strayQuotes: false });
  if (strict.failedLine === null) return strict.records;

  // Hand-written files have titles such as `5" disks`. Forgiving those would also let a quote that
  // was never closed swallow the next rows, so such a cell must stay on its line.
  const lenient = await parseRecords(dialect, { strayQuotes: true });
  const swallowing = lenient.records.find(({ cells }) =>
    cells.some((cell) => cell.startsWith('"') && countLineBreaks(cell) > 0),
  );
  const failedLine = swallowing?.line ?? lenient.failedLine;
  if (failedLine !== null) throw refusal(`line ${failedLine}`, BAD_QUOTE);
  return lenient.records;
}

async function parseRecords(
  { body, delimiter, firstLine }: Dialect,
  { strayQuotes }: { strayQuotes: boolean },
): Promise<{ records: CsvRecord[]; failedLine: number | null }> {
  const records: CsvRecord[] = [];
  // The parser's own count is of where a record ends, and takes a quoted CRLF for two lines.
  let linesInRecords = 0;
  const nextLine = (): number => firstLine + linesInRecords + parser.info.empty_lines;

  const parser = parse({
    delimiter,
    record_delimiter: ['\r\n', '\n', '\r'],
    ltrim: true,
    rtrim: !strayQuotes,
    relax_quotes: strayQuotes,
    relax_column_count: true,
    skip_empty_lines: true,
    on_record: (cells: string[]) => {
      if (cells.some((cell) => cell.trim() !== '')) records.push({ line: nextLine(), cells });
      linesInRecords += cells.reduce((sum, cell) => sum + countLineBreaks(cell), 1);
      return null;
    },
  });

  try {
    await pipeline(slices(Buffer.from(body)), parser.resume());
    return { records, failedLine: null };
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    return { records, failedLine: nextLine() };
  }
}

/** A server goes on answering requests between the slices. */
async function* slices(bytes: Buffer): AsyncIterable<Buffer> {
  for (let start = 0; start < bytes.length; start += SLICE_BYTES) {
    yield bytes.subarray(start, start + SLICE_BYTES);
    await setImmediate();
  }
}

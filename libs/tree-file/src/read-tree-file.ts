import type { ReadOptions } from '#contracts';
import { quote } from '#hierarchy';
import { detectDialect } from './csv/dialect.js';
import { readCsv } from './csv/records.js';
import { type ExportFile, readExport } from './export/read-export.js';
import { readJson, readJsonLines } from './json/read-json.js';
import { refusal } from './problems.js';
import { type ReadLimits, Reading } from './reading.js';
import { type Source, firstBytesOf, sizeOf } from './source.js';
import { toTreeFile } from './table/to-tree-file.js';
import { detectFormat } from './text/detect-format.js';
import { openText } from './text/open-text.js';
import { readLines } from './text/read-lines.js';
import type { TreeFile } from './tree-file.js';
import { type WordPressFile, readWxr } from './wordpress/read-wxr.js';

export type AnyFile = (TreeFile & { kind: 'rows' }) | WordPressFile | ExportFile;

const USUAL_LIMITS: ReadLimits = { importBytes: 200_000_000, importRows: 1_000_000 };

const UNREADABLE: [magic: string, advice: string][] = [
  ['d0cf11e0', 'It is an XLS workbook, or one with a password. Save it as XLSX or CSV.'],
  ['1f8b', 'It is packed with gzip. Unpack it, or if it is a backup, use coppice restore.'],
  ['25504446', 'It is a PDF, which has no rows to read.'],
];

const NAMES = { json: 'JSON', jsonl: 'JSON Lines', yaml: 'YAML', text: 'lines of text' };

/**
 * Reads a hierarchy in any format and shape, and checks it as a whole. Its rows may lie in a
 * temporary file, and so can be read only until `use` ends.
 *
 * @throws TreeFileError for anything wrong with the file. No part of such a file is handed on.
 */
export async function useTreeFile<Result>(
  source: Source,
  options: ReadOptions & { limits?: ReadLimits },
  use: (file: AnyFile) => Result | Promise<Result>,
): Promise<Result> {
  const reading = new Reading(options, options.limits ?? USUAL_LIMITS);
  try {
    const file = await read(source, reading).catch((error: unknown) => {
      // What has gone wrong earlier may well be the cause.
      reading.problems.throwIfAny();
      throw error;
    });
    return await use(file);
  } finally {
    reading.close();
  }
}

/** The larger parsers load on use. */
async function read(source: Source, reading: Reading): Promise<AnyFile> {
  const { options, limits, notes } = reading;
  if ((await sizeOf(source)) > limits.importBytes)
    throw refusal('file', `It is over ${limits.importBytes} bytes (COPPICE_MAX_IMPORT_BYTES).`);
  const head = await firstBytesOf(source);
  const magic = head.toString('hex', 0, 4);
  const unreadable = UNREADABLE.find(([start]) => magic.startsWith(start));
  if (unreadable) throw refusal('file', unreadable[1]);
  if (magic === '504b0304' || options.fileFormat === 'xlsx') {
    const table = await (await import('./xlsx/read-xlsx.js')).readXlsx(source, reading);
    return { kind: 'rows', ...(await toTreeFile(table, 'xlsx', reading)) };
  }

  const text = await openText(source, head, reading);
  const sample = await text.sample();
  if (sample.trim() === '') throw refusal('file', 'It is empty.');
  const format = detectFormat(sample, options);
  if (format === 'export') return readExport(text, reading);
  if (format === 'wordpress') return readWxr(text, reading);

  if (format === 'csv') {
    const dialect = detectDialect(sample, options);
    const { delimiter } = dialect;
    notes.push(`It is a table in ${text.encoding}, with ${quote(delimiter)} between cells.`);
    const table = (await readCsv(text, dialect, reading)).toTable();
    return {
      kind: 'rows',
      ...(await toTreeFile(table, delimiter === '\t' ? 'tsv' : 'csv', reading, delimiter)),
    };
  }
  notes.push(`It is ${NAMES[format]} in ${text.encoding}.`);
  const table = await {
    json: () => readJson(text, reading),
    jsonl: () => readJsonLines(text, reading),
    yaml: async () => (await import('./json/read-yaml.js')).readYaml(text, reading),
    text: () => readLines(text, sample, reading),
  }[format]();
  return { kind: 'rows', ...(await toTreeFile(table, format, reading)) };
}

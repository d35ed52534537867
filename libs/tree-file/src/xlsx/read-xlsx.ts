import { format, isDateFormat } from 'numfmt';
import { quote } from '#hierarchy';
import { listColumns } from '../columns.js';
import { refusal } from '../problems.js';
import type { Reading } from '../reading.js';
import type { Source } from '../source.js';
import { Grid } from '../table/grid.js';
import { MAX_COLUMNS, type Table } from '../table/table.js';
import type { Element } from '../xml.js';
import { Workbook, localName } from './workbook.js';

/** The formats that a workbook need not spell out, as far as they are dates and times. */
const BUILT_IN: [from: number, to: number, pattern: string][] = [
  [14, 17, 'yyyy'],
  [18, 21, 'hh'],
  [22, 22, 'yyyy hh'],
  [27, 36, 'yyyy'],
  [45, 47, 'hh'],
  [50, 58, 'yyyy'],
];
const DAYS_1900_TO_1904 = 1462;

type Show = (value: number) => string;

const child = (element: Element, name: string): Element | undefined =>
  element.children.find((each) => localName(each.name) === name);

/**
 * Streams one sheet. The readers of whole workbooks would hold it in memory, and drop the formats
 * that give ids their leading zeros.
 */
export function readXlsx(source: Source, reading: Reading): Promise<Table> {
  return Workbook.use(source, reading.limits.importBytes, async (workbook) => {
    if (!workbook.has('xl/workbook.xml'))
      throw refusal('file', 'It is a zip archive, but no XLSX workbook. Save it as XLSX or CSV.');
    const { sheets, isFrom1904 } = await workbook.sheets();
    const strings = reading.spool<string>();
    await workbook.read('xl/sharedStrings.xml', ['si'], (item) => strings.add(textOf(item)));
    const styles = await stylesOf(workbook, isFrom1904);

    let shared = 0;
    const valueOf = (cell: Element, where: string): string => {
      const { t: type, s: style = '0' } = cell.attributes;
      const value = child(cell, 'v')?.text ?? '';
      if (type === 'inlineStr') return textOf(child(cell, 'is') ?? cell);
      if (type === 'e') reading.problems.add(where, `a formula has given ${quote(value)}`);
      if (value === '' && type !== 'str' && child(cell, 'f'))
        reading.problems.add(
          where,
          'a formula has no result. Open the workbook and save it again.',
        );
      if (value === '' || type === 'e') return '';
      if (type === 'b') return String(value === '1');
      if (type !== 's')
        return (type ?? 'n') === 'n' ? (styles[Number(style)] ?? plain)(Number(value)) : value;
      if (!/^\d+$/.test(value) || Number(value) >= strings.size)
        throw refusal(where, 'a cell refers to a text that the workbook lacks');
      const text = strings.get(Number(value));
      // One long text in many cells would be a bomb of its own.
      if ((shared += text.length) > reading.limits.importBytes)
        throw refusal(where, 'the cells hold too much text (COPPICE_MAX_IMPORT_BYTES)');
      return text;
    };

    const { sheet: asked } = reading.options;
    const named = sheets.filter(({ name }) => name === asked);
    const chosen =
      asked === undefined
        ? sheets
        : named[0]
          ? named
          : sheets.filter((_, at) => at + 1 === Number(asked));
    const filled: { name: string; grid: Grid }[] = [];
    for (const { name, part } of chosen) {
      const grid = await readSheet(workbook, part, reading, valueOf);
      if (grid.size > 0 && filled.push({ name, grid }) > 1) break;
    }
    const [first, second] = filled;
    if (!first || second) {
      const cause = second ? 'Several sheets hold rows' : 'No sheet holds rows, or has that name';
      const names = listColumns(sheets.map(({ name }) => name));
      throw refusal('file', `${cause}. Choose one with --sheet. The sheets are: ${names}.`);
    }
    reading.notes.push(`It is a workbook, and the sheet is ${quote(first.name)}.`);
    return first.grid.toTable();
  });
}

async function readSheet(
  workbook: Workbook,
  part: string,
  reading: Reading,
  valueOf: (cell: Element, where: string) => string,
): Promise<Grid> {
  const grid = new Grid(reading, { isEven: false });
  let line = 0;
  await workbook.read(part, ['row'], (row) => {
    line = Number(row.attributes.r) || line + 1;
    const cells: string[] = [];
    let column = 0;
    for (const cell of row.children) {
      const letters = /^[A-Z]{1,3}/.exec(cell.attributes.r ?? '')?.[0];
      column = letters
        ? [...letters].reduce((sum, each) => sum * 26 + parseInt(each, 36) - 9, 0)
        : column + 1;
      const value = valueOf(cell, `line ${line}`);
      if (value === '') continue;
      if (column > MAX_COLUMNS) throw refusal(`line ${line}`, `it has over ${MAX_COLUMNS} columns`);
      cells[column - 1] = value;
    }
    grid.add(
      line,
      Array.from(cells, (cell = '') => cell),
    );
  });
  return grid;
}

/** The runs of a text, without the hints at how to pronounce it. */
function textOf(item: Element): string {
  return [item, ...item.children.filter(({ name }) => localName(name) === 'r')]
    .map((run) => child(run, 't')?.text ?? '')
    .join('')
    .replace(/_x([\dA-F]{4})_/g, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
}

/** As many digits as a spreadsheet shows. */
function plain(value: number): string {
  return String(Number(value.toPrecision(15)));
}

async function stylesOf(workbook: Workbook, isFrom1904: boolean): Promise<Show[]> {
  const patterns = new Map<string | undefined, string | undefined>();
  let used: Element[] = [];
  await workbook.read('xl/styles.xml', ['numFmt', 'cellXfs'], ({ name, attributes, children }) => {
    if (localName(name) === 'cellXfs') used = children;
    else patterns.set(attributes.numFmtId, attributes.formatCode);
  });
  return used.map(({ attributes: { numFmtId: id } }): Show => {
    const known = BUILT_IN.find(([from, to]) => Number(id) >= from && Number(id) <= to)?.[2];
    const pattern = (patterns.get(id) ?? known ?? '').slice(0, 255);
    if (/^0+$/.test(pattern))
      return (value) => (Number.isInteger(value) ? format(pattern, value) : plain(value));
    if (!isDateFormat(pattern)) return plain;
    const bare = pattern.replace(/"[^"]*"|\[[^\]]*\]/g, '');
    const parts = [/[yd]/i.test(bare) && 'yyyy-mm-dd', /[hs]/i.test(bare) && 'hh:mm:ss'];
    const iso = parts.filter(Boolean).join('"T"') || 'yyyy-mm-dd';
    return (value) => format(iso, value + (isFrom1904 ? DAYS_1900_TO_1904 : 0));
  });
}

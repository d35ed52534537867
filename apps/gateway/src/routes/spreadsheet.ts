import contentDisposition from 'content-disposition';
import { NotFound, SAFE_CSV } from '#contracts';
import type { Content } from '#delivery';

type Cell = string | number | boolean | null;

const XLSX_TYPE = 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet';
const MAX_CELL_LENGTH = 32_767;

function cellOf(value: unknown): Cell {
  if (value === undefined || value === null) return null;
  if (typeof value === 'boolean' || (typeof value === 'number' && Number.isFinite(value)))
    return value;
  if (Array.isArray(value)) return value.map(cellOf).join(', ');
  return typeof value === 'object'
    ? JSON.stringify(value)
    : (value as string | number | boolean).toString();
}

/** The name's ending chooses between CSV and XLSX. In neither can a text become a formula. */
export async function spreadsheetOf(name: string, table: unknown[][]): Promise<Content> {
  const rows = table.map((row) => row.map(cellOf));
  const headers = { 'content-disposition': contentDisposition(name) };
  if (/\.xlsx$/i.test(name)) {
    const { default: writeXlsx } = await import('write-excel-file/node');
    // A cell of the type String is text, whatever it begins with.
    const cells = rows.map((row) =>
      row.map((value) =>
        typeof value === 'string'
          ? { type: String, value: value.slice(0, MAX_CELL_LENGTH).toWellFormed() }
          : value,
      ),
    );
    return { type: XLSX_TYPE, body: await writeXlsx(cells).toBuffer(), headers };
  }
  if (!/\.csv$/i.test(name)) throw new NotFound('A spreadsheet ends in .csv or .xlsx.');
  const { stringify } = await import('csv-stringify/sync');
  const csv = stringify(rows, SAFE_CSV);
  return { type: 'text/csv; charset=utf-8', body: Buffer.from(csv), headers };
}

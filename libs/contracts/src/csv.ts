/** What a spreadsheet would calculate, behind any number of the quotes that keep it text. */
const FORMULA = /^'*(\s*[=+\-@＝＋－＠]|[\t\r\n])/;

export function withoutFormula(text: string): string {
  return FORMULA.test(text) ? `'${text}` : text;
}

/** Undoes `withoutFormula`. */
export function asWritten(cell: string): string {
  return cell.startsWith("'") && FORMULA.test(cell) ? cell.slice(1) : cell;
}

/** For csv-stringify. Texts are quoted, or a spreadsheet that splits at ";" would find a cell inside one. */
export const SAFE_CSV = {
  bom: true,
  record_delimiter: 'windows',
  quoted_string: true,
  cast: { boolean: String, string: withoutFormula },
};

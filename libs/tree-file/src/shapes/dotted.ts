import { quote } from '#hierarchy';
import { type Looking, type Shape, type Shaped, isNearlyUnique, linkOf, shareOf } from './shape.js';

const CODE = /^[\p{L}\d_-]+(\.[\p{L}\d_-]+)*\.?$/u;

/** `1.`, `1` and `1.0` are one place in an outline. */
const plain = (code: string): string => code.replace(/\.$/, '').replace(/(\.0+)+$/, '');

function parentOf(code: string): string | null {
  const end = plain(code).lastIndexOf('.');
  return end < 0 ? null : plain(code).slice(0, end);
}

/** Codes such as `1.2.3`, whose beginning is the parent's. */
export const dotted: Shape = {
  byName: () => Promise.resolve([]),

  byValues(looking, candidates) {
    const { table, columns, options, isAsked } = looking;
    if (isAsked && options.idColumn) return [reading(looking, columns.find('id')!)];
    // Beside ids, prices and versions look like codes by chance.
    const id = isAsked ? null : columns.find('id');
    return candidates
      .filter((name) => name === (id ?? name) || /^(code|no|nr|number|wbs|outline)\.?$/i.test(name))
      .filter((name) => isAsked || !/price|preis|version|weight|rating/i.test(name))
      .filter((name) => {
        const codes = table.column(name);
        const isCode = (code: string): boolean => code.length <= 255 && CODE.test(code);
        if (shareOf(codes, isCode) < 0.95 || !isNearlyUnique(codes)) return false;
        const valid = codes.filter(isCode);
        const known = new Set(valid.map(plain));
        const above = valid.flatMap((code) => parentOf(code) ?? []);
        return shareOf(above, (code) => known.has(code)) >= (isAsked ? 0.01 : 0.6);
      })
      .map((name) => reading(looking, name));
  },
};

function reading({ table, columns }: Looking, column: string): Shaped {
  const named = columns.find('id');
  const idColumn = named ?? column;
  return {
    shape: 'dotted',
    how: `the dotted codes in ${quote(column)}`,
    flags: `--shape dotted --id-column ${quote(column)}`,
    idColumn,
    titleColumn: columns.find('title'),
    columns: [],
    link() {
      const [codes, ids] = [
        table.column(column).map((code) => code.slice(0, 300)),
        table.column(idColumn),
      ];
      // A code that ends in 0 may be a row of its own, as in 1, 1.0, 1.1.
      const bare = new Map(codes.map((code, row) => [code.replace(/\.$/, ''), ids[row]!]));
      const idOf = new Map([
        ...codes.map((code, row) => [plain(code), ids[row]!] as const),
        ...bare,
      ]);
      return codes.map((code, row) => {
        const written = code.replace(/\.$/, '').replace(/\.[^.]*$/, '');
        const parent =
          bare.has(written) && bare.get(written) !== ids[row] ? written : parentOf(code);
        return linkOf(table, row, ids[row]!, parent === null ? null : (idOf.get(parent) ?? parent));
      });
    },
  };
}

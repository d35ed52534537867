import { quote } from '#hierarchy';
import { linkPaths, namedBeside } from './link-paths.js';
import { type Looking, type Shape, type Shaped, idAndTitle } from './shape.js';

/** A title may well hold a later one, so the first that occurs counts. */
const SEPARATORS = [' > ', '»', '›', '→', '->', '>', '::', '|', '\\', ' / ', '/'];
const NO_PATH = /:\/\/|<\/?\w+>|^\d{1,4}\/\d{1,2}\/\d{2,4}$|\.(jpe?g|png|gif|webp|svg|pdf)$/i;

const split = (path: string, separator: string): string[] =>
  path
    .split(separator)
    .map((part) => part.trim())
    .filter(Boolean);

/** A column such as `A > B > C`. */
export const paths: Shape = {
  async byName(looking) {
    const column = looking.columns.find('path');
    if (column === null) return [];
    await Promise.all([looking.table.load([column]), idAndTitle(looking)]);
    return [reading(looking, column, separatorIn(looking, column) ?? ' > ')];
  },

  byValues: (looking, candidates) =>
    candidates.flatMap((column) => {
      const separator = separatorIn(looking, column);
      const values = looking.table.column(column);
      const isLikely = separator && (looking.isAsked || branches(values, separator));
      return isLikely ? [reading(looking, column, separator)] : [];
    }),
};

function separatorIn({ table, options }: Looking, column: string): string | undefined {
  const values = table.column(column);
  const separators = options.pathSeparator === undefined ? SEPARATORS : [options.pathSeparator];
  const counts = separators.map((each) => values.filter((value) => value.includes(each)).length);
  const most = Math.max(...counts);
  return separators.find((_, at) => counts[at]! > most / 3);
}

/** Whether most values are paths, and their beginnings recur. */
function branches(values: string[], separator: string): boolean {
  const sample = values.slice(0, 20_000).filter(Boolean);
  if (sample.some((value) => NO_PATH.test(value))) return false;
  const all = sample.map((value) => split(value, separator));
  const long = all.filter((path) => path.length > 1);
  const tops = new Map<string | undefined, number>();
  for (const [top] of all) tops.set(top, (tops.get(top) ?? 0) + 1);
  const recurring = long.filter(([top]) => tops.get(top)! > 1 || separator === ' > ');
  return long.length >= 0.3 * all.length && recurring.length > 0.6 * long.length;
}

function reading(looking: Looking, column: string, separator: string): Shaped {
  const { table } = looking;
  const named = namedBeside([column], looking);
  return {
    shape: 'path',
    how: `the paths in ${quote(column)}, split at ${quote(separator)}`,
    flags: `--path-column ${quote(column)}`,
    ...named,
    columns: [column],
    link: (problems) =>
      linkPaths(
        table,
        named,
        (row) => split(table.column(column)[row]!, separator),
        problems,
        separator === '/',
      ),
  };
}

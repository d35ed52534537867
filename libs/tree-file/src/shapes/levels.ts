import { quote } from '#hierarchy';
import { isUsualName, listColumns } from '../columns.js';
import { linkPaths, namedBeside } from './link-paths.js';
import {
  type Looking,
  type Shape,
  type Shaped,
  idAndTitle,
  isNearlyUnique,
  shareOf,
} from './shape.js';

/** One column for each level. A row repeats its ancestors, or leaves them to the rows above. */
export const levels: Shape = {
  async byName(looking) {
    const names = looking.columns.levels();
    if (names.length === 0) return [];
    await Promise.all([
      looking.table.load([...names, looking.table.names[0] ?? null]),
      idAndTitle(looking),
    ]);
    return [reading(looking, names)];
  },

  byValues(looking, candidates) {
    const { table, columns, isAsked } = looking;
    const wordy = candidates.filter(
      (name) =>
        !isUsualName(name) &&
        columns.hasNoRole(name) &&
        shareOf(table.column(name), (value) => /\p{L}/u.test(value)) > 0.5,
    );
    if (isAsked) return wordy.length > 0 ? [reading(looking, wordy)] : [];
    // Rows that have ids or titles of their own may just have a brand and a colour.
    if (columns.find('id') ?? columns.find('title')) return [];
    const run = wordy.slice(0, 1);
    for (const name of wordy.slice(1)) {
      if (!refines(table.column(run.at(-1)!), table.column(name))) break;
      run.push(name);
    }
    return run.length > 1 ? [reading(looking, run)] : [];
  },
};

/** Whether the values below divide those above, or stand in rows of their own under them. */
function refines(above: string[], below: string[]): boolean {
  const parentOf = new Map<string, string>();
  let [current, strays, filled] = ['', 0, 0];
  for (const [row, value] of below.entries()) {
    current = above[row] || current;
    if (value === '') continue;
    if (current === '') return false;
    filled++;
    if ((parentOf.get(value) ?? current) !== current) strays++;
    parentOf.set(value, current);
  }
  const named = above.filter(Boolean);
  const isStepped = below.some((value, row) => value && !above[row]);
  return filled > 0 && strays <= 0.2 * filled && (isStepped || new Set(named).size < named.length);
}

function reading(looking: Looking, names: string[]): Shaped {
  const { table } = looking;
  const named = namedBeside(names, looking);
  const [first = ''] = table.names;
  // As in Google's product taxonomy.
  if (table.naming === 'none' && !names.includes(first) && isNearlyUnique(table.column(first)))
    named.idColumn ??= first;
  return {
    shape: 'levels',
    how: `the levels in ${listColumns(names)}`,
    flags: `--level-columns ${quote(names.join())}`,
    ...named,
    columns: names,
    link(problems) {
      let previous: string[] = [];
      const pathOf = (row: number): string[] => {
        const cells = names.map((name) => table.column(name)[row]!);
        const first = cells.findIndex(Boolean);
        const path = cells
          .slice(0, cells.findLastIndex(Boolean) + 1)
          .map((cell, level) => (level < first ? (previous[level] ?? '') : cell));
        const gap = path.indexOf('');
        if (gap >= 0)
          problems.add(table.whereOf(row), `${quote(names[gap]!)} is empty, but not a later level`);
        previous = path;
        return path.filter(Boolean);
      };
      return linkPaths(table, named, pathOf, problems);
    },
  };
}

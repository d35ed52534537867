import { quote } from '#hierarchy';
import { columnKey } from '../columns.js';
import type { Problems } from '../problems.js';
import type { Table } from '../table/table.js';
import { linkInOrder } from './outlines.js';
import { type Shape, type Shaped, idAndTitle } from './shape.js';

const SCOPES = ['root', 'rootid', 'treeroot', 'treeid', 'scope'];

/** Each row has two numbers, which enclose those of its descendants. */
export const nestedSets: Shape = {
  async byName(looking) {
    const { table, columns, isAsked } = looking;
    const [left, right] = [columns.find('left'), columns.find('right')];
    if (left === null || right === null) return [];
    // Several trees in one table each count from 1.
    const scope = table.names.find((name) => SCOPES.includes(columnKey(name))) ?? null;
    const [named] = await Promise.all([idAndTitle(looking), table.load([left, right, scope])]);
    if (!isAsked && !table.column(left).some((text) => /^\d+$/.test(text))) return [];
    const shaped: Shaped = {
      shape: 'nested-sets',
      how: `the nested sets in ${quote(left)} and ${quote(right)}`,
      flags: '--shape nested-sets',
      ...named,
      columns: [left, right],
      link: (problems) =>
        linkInOrder(table, named, enclosed(table, [left, right], scope, problems), problems),
    };
    return [shaped];
  },
  byValues: () => [],
};

function* enclosed(
  table: Table,
  bounds: [string, string],
  scope: string | null,
  problems: Problems,
): Iterable<[number, number | undefined]> {
  const scopes = new Map<string, number>();
  const sets = table.parts.wheres.flatMap((where, row) => {
    const [left, right] = bounds.map((name) => table.column(name)[row]!) as [string, string];
    const name = scope === null ? '' : table.column(scope)[row]!;
    if (!scopes.has(name)) scopes.set(name, scopes.size);
    if (/^\d+$/.test(left) && /^\d+$/.test(right) && Number(left) < Number(right))
      return [{ row, where, tree: scopes.get(name)!, left: Number(left), right: Number(right) }];
    problems.add(where, 'its bounds must be whole numbers, the left one the smaller');
    return [];
  });
  const open: typeof sets = [];
  for (const set of sets.sort((a, b) => a.tree - b.tree || a.left - b.left)) {
    while (open.length > 0 && (open.at(-1)!.tree !== set.tree || open.at(-1)!.right < set.left))
      open.pop();
    const parent = open.at(-1);
    if (parent && (set.left === parent.left || set.right >= parent.right))
      problems.add(set.where, `its bounds overlap those of ${parent.where}`);
    else open.push(set);
    yield [set.row, parent?.row];
  }
}

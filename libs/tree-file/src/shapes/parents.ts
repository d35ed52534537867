import { quote } from '#hierarchy';
import { columnKey, listColumns } from '../columns.js';
import { refusal } from '../problems.js';
import type { Link } from '../tree-file.js';
import {
  type Looking,
  type Shape,
  type Shaped,
  TOP_MARKERS,
  isNearlyUnique,
  linkOf,
} from './shape.js';

/** Small numbers that are ids by chance. */
const COUNTS =
  /level|depth|sort|order|position|rank|count|weight|priority|stock|qty|quantity|amount|price|active|rating|score|stars|version|status|size|^age$/;

const whole = (id: string): string => id.replace(/^(\d+)\.0$/, '$1');

/** Each row names its parent. */
export const parents: Shape = {
  async byName(looking) {
    const { table, columns, options } = looking;
    const parent = columns.find('parent');
    if (parent === null) return [];
    // `parent_code` refers to `code`, even in a file that also has an `id`.
    const id = columns.find('id', /^parent(code|key|.*id)$/.exec(columnKey(parent))?.slice(1));
    if (id === parent)
      throw refusal(table.parts.where, `--id-column and --parent-column both name ${quote(id)}.`);
    await table.load([id, parent]);
    if (id !== null && (options.idColumn || coverage(looking, id, parent) >= 0.5))
      return [reading(looking, id, parent)];

    const others = columns
      .candidates()
      .filter((name) => name !== parent && name !== id && !COUNTS.test(columnKey(name)));
    await table.load(others);
    const unique = others.filter((name) => isNearlyUnique(table.column(name)));
    const best = Math.max(0.6, ...unique.map((name) => coverage(looking, name, parent)));
    const referred = unique.filter((name) => coverage(looking, name, parent) === best);
    if (id !== null) return [reading(looking, id, parent, referred[0])];
    if (referred.length === 1 && table.size > 0) return [reading(looking, referred[0]!, parent)];
    if (others.length === 1 && table.size > 0) return [reading(looking, others[0]!, parent)];
    const cause = referred[1] && `the id column could be any of ${listColumns(referred)}`;
    throw columns.refusal(cause ?? 'no id column was found', '--id-column');
  },

  byValues(looking, candidates) {
    const { table, columns, options, isAsked } = looking;
    const isPairs = table.names.length === 2;
    const ids = options.idColumn ? [columns.find('id')!] : candidates;
    const unique = ids.filter((name) => options.idColumn ?? isNearlyUnique(table.column(name)));
    const found = unique.flatMap((id) => {
      const own = table.column(id);
      return candidates
        .filter((parent) => parent !== id && !COUNTS.test(columnKey(parent)))
        .filter((parent) => {
          const values = table.column(parent);
          const isTop = (value: string, row: number): boolean =>
            value === '' || value === own[row] || TOP_MARKERS.includes(value);
          if (values.every(isTop) || !(isPairs || values.some(isTop))) return false;
          return coverage(looking, id, parent) >= (isPairs ? 0.01 : 0.9);
        })
        .map((parent) => reading(looking, id, parent));
    });
    const [child, parent] = table.names as [string, string];
    return found.length === 0 && isAsked && isPairs ? [reading(looking, child, parent)] : found;
  },
};

/** The share of the parents that are among the ids. */
function coverage({ table }: Looking, id: string, parent: string): number {
  const ids = new Set(table.column(id));
  const named = table.column(parent).filter((value) => value && !TOP_MARKERS.includes(value));
  return named.length === 0
    ? 1
    : named.filter((value) => ids.has(value) || ids.has(whole(value))).length / named.length;
}

/** With `referred`, parents are named by that column rather than by their id. */
function reading(looking: Looking, id: string, parent: string, referred = id): Shaped {
  const { table, columns, options } = looking;
  const isPairs = options.shape === 'pairs';
  const by = referred === id ? '' : `, which names them by ${quote(referred)}`;
  return {
    shape: isPairs ? 'pairs' : 'parent',
    how: `the parents in ${quote(parent)}${by}`,
    flags: `--id-column ${quote(id)} --parent-column ${quote(parent)}`,
    idColumn: id,
    parentColumn: parent,
    titleColumn: columns.find('title'),
    columns: [parent],
    link(problems) {
      const [ids, parentIds] = [table.column(id), table.column(parent)];
      const known = new Set(table.column(referred));
      const idOf = new Map<string, string | null>();
      for (const [row, name] of referred === id ? [] : table.column(referred).entries())
        idOf.set(name, idOf.has(name) ? null : ids[row]!);
      const links = ids.map((own, row) => {
        // A table that has gaps in a column of numbers is often written with decimals.
        const named = known.has(parentIds[row]!) ? parentIds[row]! : whole(parentIds[row]!);
        if (named && idOf.get(named) === null)
          problems.add(table.whereOf(row), `several rows could be its parent ${quote(named)}`);
        return linkOf(table, row, own, named ? (idOf.has(named) ? idOf.get(named)! : named) : null);
      });
      return isPairs ? withNamedTops(links) : links;
    },
  };
}

function withNamedTops(links: Link[]): Link[] {
  const known = new Set([...TOP_MARKERS, ...links.map(({ id }) => id)]);
  const tops: Link[] = [];
  for (const { parentId: id, where } of links) {
    if (id === null || known.has(id)) continue;
    known.add(id);
    tops.push({ id, parentId: null, title: id, where, at: null });
  }
  return [...tops, ...links];
}

import { quote } from '#hierarchy';
import type { Problems } from '../problems.js';
import type { Table } from '../table/table.js';
import type { Link } from '../tree-file.js';
import { type Shape, type Shaped, idAndTitle, linkOf, pathId } from './shape.js';

type Named = Pick<Shaped, 'idColumn' | 'titleColumn'>;

/** For rows that come after their parents. Without ids, the second of two equal siblings gets a number. */
export function linkInOrder(
  table: Table,
  { idColumn, titleColumn }: Named,
  rows: Iterable<readonly [row: number, parentRow: number | undefined]>,
  problems: Problems,
): Link[] {
  const ids = new Map<number | undefined, string>();
  const repeats = new Map<string, number>();
  const links: Link[] = [];
  for (const [row, parentRow] of rows) {
    const parentId = ids.get(parentRow) || null;
    let id = idColumn === null ? '' : table.column(idColumn)[row]!;
    if (idColumn === null) {
      const title = titleColumn === null ? '' : table.column(titleColumn)[row]!;
      if (title === '') problems.add(table.whereOf(row), 'it has neither an id nor a title');
      const count = (repeats.get(pathId(parentId, title)) ?? 0) + 1;
      repeats.set(pathId(parentId, title), count);
      id = pathId(parentId, count > 1 || title === '' ? `${title} (${count})` : title);
    }
    ids.set(row, id);
    links.push(linkOf(table, row, id, parentId));
  }
  return links;
}

const byName = (): Shaped[] => [];

/** Objects within objects. */
export const nested: Shape = {
  async byName(looking) {
    const { table, columns } = looking;
    const { insides, wheres } = table.parts;
    if (insides.size === 0 && !looking.isAsked) return [];
    const named = await idAndTitle(looking);
    const parentColumn = named.idColumn === null ? null : columns.find('parent');
    await table.load([parentColumn]);
    const link = (problems: Problems): Link[] => {
      const rows = wheres.map((_, row) => [row, insides.get(row)] as const);
      const links = linkInOrder(table, named, rows, problems);
      for (const [row, stated] of parentColumn === null
        ? []
        : table.column(parentColumn).entries()) {
        const own = links[row]!;
        if (!insides.has(row)) own.parentId = stated || null;
        else if (stated && own.parentId && stated !== own.parentId) {
          const inside = `lies inside ${quote(own.parentId)}`;
          problems.add(own.where, `${inside} but names ${quote(stated)} as its parent`);
        }
      }
      return links;
    };
    const used = { parentColumn, columns: parentColumn === null ? [] : [parentColumn] };
    return [
      { shape: 'nested', how: 'the nesting', flags: '--shape nested', ...named, ...used, link },
    ];
  },
  byValues: byName,
};

/** Rows in the order of an outline, each with its indentation or depth. */
export const indented: Shape = {
  async byName(looking) {
    const { table, columns, isAsked } = looking;
    const column = columns.find('depth');
    if (column === null) return [];
    const [named] = await Promise.all([idAndTitle(looking), table.load([column])]);
    const depths = table.column(column).map((text) => (/^\d+$/.test(text) ? Number(text) : NaN));
    const isOutline = depths.every(
      (depth, row) => depth >= depths[0]! && depth <= (depths[row - 1] ?? depth) + 1,
    );
    const isText = table.naming === 'given';
    if (!isAsked && !isText && !(isOutline && new Set(depths).size > 1)) return [];
    return [
      {
        shape: 'indented',
        how: isText ? 'the indentation' : `the depths in ${quote(column)}`,
        flags: `--depth-column ${quote(column)}`,
        ...named,
        columns: [column],
        link: (problems) => linkInOrder(table, named, byDepth(table, depths, problems), problems),
      },
    ];
  },
  byValues: byName,
};

function* byDepth(
  table: Table,
  depths: number[],
  problems: Problems,
): Iterable<[number, number | undefined]> {
  const open: number[] = [];
  for (const [row, depth] of depths.entries()) {
    let closed: number | undefined;
    while (depths[open.at(-1) ?? -1]! >= depth) closed = depths[open.pop()!];
    if (Number.isNaN(depth)) problems.add(table.whereOf(row), 'its depth is not a whole number');
    else if (closed !== undefined && closed !== depth)
      problems.add(table.whereOf(row), 'its indentation matches no line above it');
    yield [row, open.at(-1)];
    if (!Number.isNaN(depth)) open.push(row);
  }
}

/** Rows that say nothing of their parents. */
export const flat: Shape = {
  async byName(looking) {
    const { table, columns, isAsked } = looking;
    const named = await idAndTitle(looking);
    const { idColumn, titleColumn } = named;
    // Any further column might be a parent that was not recognized.
    const isPlain = table.names.every(
      (name) => name === idColumn || name === titleColumn || !columns.hasNoRole(name),
    );
    if (!isAsked && !(isPlain && (idColumn ?? titleColumn))) return [];
    const rows = table.parts.wheres.map((_, row) => [row, undefined] as const);
    const link = (problems: Problems): Link[] => linkInOrder(table, named, rows, problems);
    const how = 'nothing: it is a flat list';
    return [{ shape: 'flat', how, flags: '--shape flat', ...named, columns: [], link }];
  },
  byValues: byName,
};

import type { Problems } from '../problems.js';
import type { Table } from '../table/table.js';
import type { Link } from '../tree-file.js';
import { type Looking, type Shaped, linkOf, namedIdAndTitle, pathId } from './shape.js';

type Named = Pick<Shaped, 'idColumn' | 'titleColumn'>;

const MAX_SEGMENTS = 2000;

/** A path holds its row's title, so a description beside it is none. */
export function namedBeside(used: string[], { columns, options }: Looking): Named {
  const { idColumn, titleColumn } = namedIdAndTitle(columns);
  const isDescription = !options.titleColumn && /description/i.test(titleColumn ?? '');
  return {
    idColumn: used.includes(idColumn ?? '') ? null : idColumn,
    titleColumn: used.includes(titleColumn ?? '') || isDescription ? null : titleColumn,
  };
}

/**
 * Links rows by their paths. A path is the row's own, or in a list such as one of products that of
 * the category which holds it.
 */
export function linkPaths(
  table: Table,
  { idColumn, titleColumn }: Named,
  pathOf: (row: number) => string[],
  problems: Problems,
  isOfSlugs = false,
): Link[] {
  const ids = idColumn === null ? null : table.column(idColumn);
  const titles = titleColumn === null ? null : table.column(titleColumn);
  const paths = table.parts.wheres.map((where, row) => {
    const path = pathOf(row);
    if (path.length <= MAX_SEGMENTS) return path;
    problems.add(where, `its path has over ${MAX_SEGMENTS} parts`);
    return path.slice(-1);
  });
  const keyOf = (path: string[]): string => path.reduce<string | null>(pathId, null) ?? '';
  const keys = paths.map(keyOf);

  const share = (test: (last: string | undefined, row: number) => boolean): number =>
    paths.filter((path, row) => test(path.at(-1), row)).length / paths.length;
  const endsInItself = share((last, row) => last === ids?.[row] || last === titles?.[row]) > 0.5;
  const known = new Set(ids);
  if (ids && !endsInItself && share((last) => last === undefined || known.has(last)) > 0.9)
    return paths.map((path, row) => linkOf(table, row, ids[row]!, path.at(-1) ?? null));
  const isBelow =
    titles !== null && !endsInItself && (!isOfSlugs || new Set(keys).size < keys.length);

  const rowsAt = new Map<string, number[]>();
  for (const [row, key] of isBelow ? [] : keys.entries())
    if (!rowsAt.get(key)?.push(row)) rowsAt.set(key, [row]);
  const links: Link[] = [];
  const implied = new Set<string>();
  const idOf = (row: number): string => ids?.[row] ?? (keys[row] || '/');

  for (const [row, path] of paths.entries()) {
    const where = table.whereOf(row);
    const above = isBelow ? path : path.slice(0, -1);
    // A row with the path "/" holds all others.
    const top = rowsAt.get('')?.length === 1 && path.length > 0 ? rowsAt.get('')![0] : undefined;
    let parentId = top === undefined ? null : idOf(top);
    let key: string | null = null;
    for (const title of above) {
      key = pathId(key, title);
      const holders = rowsAt.get(key);
      if (!holders && !implied.has(key)) links.push({ id: key, parentId, title, where, at: null });
      if (!holders) implied.add(key);
      parentId = holders ? idOf(likeliest(holders, row, ids)) : key;
    }
    const id = isBelow && !ids ? pathId(key, titles[row]!) : idOf(row);
    if (path.length === 0 && !titles?.[row]) problems.add(where, 'its path is empty');
    links.push({ ...linkOf(table, row, id, parentId), title: isBelow ? '' : (path.at(-1) ?? '') });
  }
  return links;
}

/** Of rows with one path, the one whose id begins the child's, or else the last before it. */
function likeliest(holders: number[], child: number, ids: string[] | null): number {
  if (holders.length === 1 || holders.length > 100) return holders[0]!;
  const own = ids?.[child] ?? '';
  const begins = (row: number): boolean =>
    ids !== null && own.startsWith(ids[row]!) && /\W/.test(own.charAt(ids[row]!.length));
  return holders.find(begins) ?? holders.findLast((row) => row < child) ?? holders[0]!;
}

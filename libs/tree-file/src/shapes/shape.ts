import { createHash } from 'node:crypto';
import type { FileShape, ReadOptions } from '#contracts';
import type { Columns } from '../columns.js';
import type { Problems } from '../problems.js';
import type { Table } from '../table/table.js';
import type { Link } from '../tree-file.js';

/** What databases and spreadsheets write for "no parent". */
export const TOP_MARKERS = [
  '0',
  '-1',
  'NULL',
  'Null',
  'null',
  '\\N',
  'None',
  'NA',
  'N/A',
  'NaN',
  '-',
];

/** One way to read a table as a hierarchy. */
export interface Shaped {
  shape: FileShape;
  /** Ends the sentence "The hierarchy is read from". */
  how: string;
  /** Those that ask for this reading. */
  flags: string;
  idColumn: string | null;
  parentColumn?: string | null;
  titleColumn: string | null;
  /** The others that it uses up. */
  columns: string[];
  link(problems: Problems): Link[];
}

export interface Looking {
  table: Table;
  columns: Columns;
  options: ReadOptions;
  /** Whether a flag has asked for the shape, so that its values need not convince. */
  isAsked: boolean;
}

export interface Shape {
  /** The readings that the names of the columns, or flags, suggest. */
  byName(looking: Looking): Promise<Shaped[]>;
  /** Those that the values of these columns, which are loaded, suggest. */
  byValues(looking: Looking, candidates: string[]): Shaped[];
}

const MAX_ID = 255;

/** The id of a row that has none. It stays the same from one import to the next. */
export function pathId(parentId: string | null, title: string): string {
  const path = parentId === null ? title : `${parentId} > ${title}`;
  if (path.length <= MAX_ID && !/\p{Cc}/u.test(path)) return path;
  const hash = createHash('sha1').update(path).digest('base64url').slice(0, 16);
  return `${hash} ${path
    .slice(-200)
    .replace(/\p{Cc}/gu, ' ')
    .toWellFormed()}`;
}

export function linkOf(table: Table, at: number, id: string, parentId: string | null): Link {
  return { id, parentId, title: '', where: table.whereOf(at), at };
}

/** Of the values that are not empty. */
export function shareOf(values: readonly string[], test: (value: string) => boolean): number {
  const filled = values.filter((value) => value !== '');
  return filled.filter(test).length / Math.max(1, filled.length);
}

/** A few may be missing or repeated, for the check of the whole file to list. */
export function isNearlyUnique(values: readonly string[]): boolean {
  const distinct = new Set(values);
  distinct.delete('');
  return distinct.size >= 0.9 * values.length;
}

/** The columns of ids and titles, loaded. */
export async function idAndTitle({
  table,
  columns,
}: Looking): Promise<Pick<Shaped, 'idColumn' | 'titleColumn'>> {
  const named = namedIdAndTitle(columns);
  await table.load([named.idColumn, named.titleColumn]);
  return named;
}

export function namedIdAndTitle(columns: Columns): Pick<Shaped, 'idColumn' | 'titleColumn'> {
  return { idColumn: columns.find('id'), titleColumn: columns.find('title') };
}

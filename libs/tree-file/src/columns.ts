import { quote } from '#hierarchy';
import { TreeFileError } from './problems.js';
import type { ReadOptions } from './tree-file.js';

const OPTIONAL_ROLES = ['slug', 'type', 'content', 'visible'] as const;
type MainRole = 'id' | 'parent' | 'title';
export type Role = MainRole | (typeof OPTIONAL_ROLES)[number];

export interface Columns {
  roles: Map<string, Role>;
  detected: { idColumn: string | null; parentColumn: string | null; titleColumn: string | null };
}

/** In ranks: `id` wins over `code`, while two names of one rank are ambiguous. */
const USUAL_NAMES: Record<MainRole, string[][]> = {
  id: [
    ['id'],
    ['uniqueid', 'nodeid', 'categoryid', 'pageid', 'termid', 'uid', 'uuid', 'identifier'],
    ['key', 'code', 'child', 'childid'],
  ],
  parent: [
    ['parent', 'parentid', 'idparent', 'parentuid', 'parentuuid', 'parentkey', 'parentcode'],
    ['pid', 'parentuniqueid', 'parentnodeid', 'parentcategoryid', 'parentpageid', 'parenttermid'],
  ],
  title: [['title', 'name', 'label'], ['categoryname', 'displayname'], ['description']],
};

const LISTED_COLUMNS = 40;

/** `Parent ID`, `parent_id` and `parentId` are one name. */
export function columnKey(name: string): string {
  return name
    .normalize()
    .toLowerCase()
    .replace(/[\s_.-]/g, '');
}

export function listColumns(names: readonly string[]): string {
  const listed = names.slice(0, LISTED_COLUMNS).map(quote).join(', ') || 'none';
  return names.length > LISTED_COLUMNS
    ? `${listed} and ${names.length - LISTED_COLUMNS} more`
    : listed;
}

/** Decides what each column means. `where` locates the header in a refusal. */
export function findColumns(
  names: readonly string[],
  options: ReadOptions,
  { where, needsParent }: { where: string; needsParent: boolean },
): Columns {
  const roles = new Map<string, Role>();
  const messages: string[] = [];
  const given = { id: options.idColumn, parent: options.parentColumn, title: options.titleColumn };
  const keys = names.map(columnKey);
  const withKey = (wanted: string[]): string[] =>
    names.filter((_, at) => wanted.includes(keys[at]!));
  const asGiven = (name: string): string[] =>
    names.includes(name) ? names.filter((other) => other === name) : withKey([columnKey(name)]);
  const reserved = new Set(
    Object.values(given).flatMap((name) => (name === undefined ? [] : asGiven(name))),
  );

  function find(role: MainRole, required: boolean, ranks = USUAL_NAMES[role]): string | null {
    const name = given[role];
    const usual = ranks.map((rank) => withKey(rank).filter((match) => !reserved.has(match)));
    const matches =
      name === undefined ? (usual.find((rank) => rank.length > 0) ?? []) : asGiven(name);
    if (matches.length === 1) return matches[0]!;

    const advice = `Choose one with --${role}-column. The columns are: ${listColumns(names)}.`;
    if (matches.length > 1) {
      messages.push(`the ${role} column could be any of ${listColumns(matches)}. ${advice}`);
    } else if (name !== undefined) {
      messages.push(`there is no column ${quote(name)}. ${advice}`);
    } else if (required) {
      messages.push(`no ${role} column was found. ${advice}`);
    }
    return null;
  }

  const parentColumn = find('parent', needsParent);
  // `parent_code` refers to `code`, even in a file that also has an `id`.
  const referred = /^parent(.+)/.exec(columnKey(parentColumn ?? ''))?.slice(1) ?? [];
  const idColumn = find('id', true, [referred, ...USUAL_NAMES.id]);
  const titleColumn = find('title', false);
  if (idColumn !== null && idColumn === parentColumn) {
    messages.push(`--id-column and --parent-column both name ${quote(idColumn)}.`);
  }

  for (const role of OPTIONAL_ROLES) {
    const matches = withKey([role]);
    if (matches.length > 1)
      messages.push(`the columns ${listColumns(matches)} mean the same. Rename one.`);
    if (matches[0] !== undefined) roles.set(matches[0], role);
  }
  if (messages.length > 0)
    throw new TreeFileError(messages.map((message) => ({ path: where, message })));

  // Last, so that a column with two roles is read as the id, which an absent title falls back to.
  if (titleColumn !== null) roles.set(titleColumn, 'title');
  if (parentColumn !== null) roles.set(parentColumn, 'parent');
  if (idColumn !== null) roles.set(idColumn, 'id');
  return { roles, detected: { idColumn, parentColumn, titleColumn } };
}

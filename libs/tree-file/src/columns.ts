import type { ReadOptions } from '#contracts';
import { quote } from '#hierarchy';
import { type TreeFileError, refusal } from './problems.js';
import type { Table } from './table/table.js';

const OPTIONAL_ROLES = ['slug', 'type', 'content', 'visible'] as const;
export type Role = 'structure' | 'title' | (typeof OPTIONAL_ROLES)[number];

const ranks = (...lists: string[]): string[][] => lists.map((list) => list.split(' '));

/** In ranks: `id` wins over `code`, while two names of one rank are ambiguous. */
const USUAL_NAMES = {
  id: ranks(
    'id',
    'uniqueid nodeid categoryid pageid termid uid uuid identifier',
    'key code sku child childid',
  ),
  parent: ranks(
    'parent parentid idparent parentuid parentuuid parentkey parentcode',
    'pid parentuniqueid parentnodeid parentcategoryid parentpageid parenttermid',
    'parentname parenttitle parentslug parentcategory',
  ),
  title: ranks(
    'title name label',
    'categoryname displayname titel bezeichnung titre nom libellé título nombre titolo nome naam nazwa 名前 名称',
    'product productname item produkt artikel',
    'description',
  ),
  path: ranks('path fullpath categorypath breadcrumb breadcrumbs hierarchy pfad chemin'),
  depth: ranks('depth level indent ebene niveau'),
  left: ranks('lft left'),
  right: ranks('rgt right rght'),
};
type Named = keyof typeof USUAL_NAMES;

const LEVEL = /^(?:level|lvl|l|tier|ebene|niveau|nivel|cat|category|kategorie)(\d+)(?:name)?$/;
const SUBCATEGORY = /^((?:sub)*)(?:category|kategorie|catégorie)$/;
const LISTED_COLUMNS = 40;

/** `Parent ID`, `parent_id` and `parentId` are one name. */
export function columnKey(name: string): string {
  return name
    .normalize()
    .toLowerCase()
    .replace(/[\s_.-]/g, '');
}

export function isNamed(role: Named, name: string): boolean {
  return USUAL_NAMES[role].some((rank) => rank.includes(columnKey(name)));
}

export function isUsualName(name: string): boolean {
  const key = columnKey(name);
  const lists = [...Object.values(USUAL_NAMES).flat(), OPTIONAL_ROLES as readonly string[]];
  return lists.some((list) => list.includes(key)) || levelOf(name) !== undefined;
}

/** Two known names, or one that no row would hold by chance. */
export function namesAHeader(cells: string[]): boolean {
  const filled = cells.filter((cell) => cell.trim() !== '');
  const usual = filled.filter((cell) => cell.length < 40 && isUsualName(cell));
  const isTelling = (name: string): boolean => isNamed('parent', name) || columnKey(name) === 'id';
  // A row may well be titled "Key" or "Code", and then has a number for its id.
  if (/^\d+$/.test(filled[0]?.trim() ?? '')) return false;
  return usual.length > 1 || (filled.length > 1 && usual.some(isTelling));
}

function levelOf(name: string): number | undefined {
  const key = columnKey(name);
  if (/^(department|maincategory|hauptkategorie)$/.test(key)) return -1;
  const [numbered, below] = [LEVEL.exec(key)?.[1], SUBCATEGORY.exec(key)?.[1]];
  return numbered === undefined ? below?.length : Number(numbered);
}

export function listColumns(names: readonly string[]): string {
  const listed = names.slice(0, LISTED_COLUMNS).map(quote).join(', ') || 'none';
  return names.length > LISTED_COLUMNS
    ? `${listed} and ${names.length - LISTED_COLUMNS} more`
    : listed;
}

/** What the names of a table's columns, and the flags, say of their meaning. */
export class Columns {
  constructor(
    private readonly table: Table,
    private readonly options: ReadOptions,
  ) {}

  /** The one that a flag names, or that has a usual name. */
  find(role: Named, preferred: string[] = []): string | null {
    const given = this.options[`${role}Column`];
    if (given !== undefined) return this.asGiven(given, `--${role}-column`);
    const reserved = (Object.keys(USUAL_NAMES) as Named[]).flatMap((other) => {
      const name = this.options[`${other}Column`];
      return name === undefined ? [] : [columnKey(name)];
    });
    const matches = [preferred, ...USUAL_NAMES[role]]
      .map((rank) => this.withKey(rank.filter((key) => !reserved.includes(key))))
      .find((rank) => rank.length > 0);
    if (!matches || matches.length === 1) return matches?.[0] ?? null;
    const cause = `the ${role} column could be any of ${listColumns(matches)}`;
    throw this.refusal(cause, `--${role}-column`);
  }

  levels(): string[] {
    const given = this.options.levelColumns?.split(',');
    if (given) return given.map((name) => this.asGiven(name.trim(), '--level-columns'));
    const named = this.table.names.filter((name) => levelOf(name) !== undefined);
    const isSeries = new Set(named.map(levelOf)).size === named.length && named.length > 1;
    return isSeries ? named.sort((a, b) => levelOf(a)! - levelOf(b)!) : [];
  }

  /** Those whose values could tell the hierarchy. */
  candidates(): string[] {
    const { table } = this;
    const optional = this.withKey(['type', 'content', 'visible']);
    return table.names
      .filter((name) => table.isShort(name) && !optional.includes(name))
      .slice(0, 24);
  }

  hasNoRole(name: string): boolean {
    return this.withKey(OPTIONAL_ROLES).every((other) => other !== name);
  }

  roles(title: string | null, structure: (string | null)[]): Map<string, Role> {
    const roles = new Map<string, Role>();
    for (const name of structure) if (name !== null) roles.set(name, 'structure');
    for (const role of OPTIONAL_ROLES) {
      const [first, ...more] = this.withKey([role]);
      if (first === undefined) continue;
      if (more.length === 0) roles.set(first, role);
      else {
        const cause = `the columns ${listColumns([first, ...more])} mean the same. Rename one.`;
        throw refusal(this.table.parts.where, cause);
      }
    }
    if (title !== null) roles.set(title, 'title');
    return roles;
  }

  refusal(cause: string, flag: string): TreeFileError {
    const { parts, names } = this.table;
    const advice = `Choose one with ${flag}. The columns are: ${listColumns(names)}.`;
    return refusal(parts.where, `${cause}. ${advice}`);
  }

  /** By its name, or by its number. */
  private asGiven(name: string, flag: string): string {
    const { names } = this.table;
    const [match] = names.includes(name) ? [name] : this.withKey([columnKey(name)]);
    const found = match ?? (/^\d+$/.test(name) ? names[Number(name) - 1] : undefined);
    if (found === undefined) throw this.refusal(`there is no column ${quote(name)}`, flag);
    return found;
  }

  private withKey(keys: readonly string[]): string[] {
    return this.table.names.filter((name) => keys.includes(columnKey(name)));
  }
}

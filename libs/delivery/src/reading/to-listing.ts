import { type ContentQuery, type FieldFilter, InvalidInput, endOf } from '#contracts';
import {
  BUILT_IN,
  type Bound,
  type Clause,
  type Fact,
  type Listing,
  MAX_FACT_LENGTH,
} from '#read-model';
import type { ContentType, Property } from '#schema';
import type { Visit } from '../serving/visit.js';

type Kind = 'number' | 'boolean' | 'date' | 'datetime' | 'text';

const LISTED =
  /^(text_line|text_area|email|phone|color|url|number|checkbox|date|time|datetime|(single_)?select|tag_selection)$/;

function isListed({ type, rules }: Property): boolean {
  return LISTED.test(type) || rules.selects !== undefined;
}

function kindOfType({ type }: Property): Kind {
  if (type === 'number' || type === 'datetime') return type;
  if (type === 'checkbox') return 'boolean';
  return type === 'date' || type === 'time' ? 'date' : 'text';
}

/** By the first group of types that has the field. */
function kindOf(groups: ContentType[][], name: string, path: string): Kind {
  const kindsIn = (types: ContentType[]): Kind[] =>
    types
      .flatMap(({ properties }) =>
        properties.filter((each) => each.name === name && isListed(each)),
      )
      .map(kindOfType);
  const [kind, ...others] = groups.map(kindsIn).find((kinds) => kinds.length > 0) ?? [];
  if (!kind) throw InvalidInput.at(path, `"${name}" is no field that a list can go by`);
  if (others.some((other) => other !== kind))
    throw InvalidInput.at(
      path,
      `"${name}" is of several kinds in these types; narrow the list by type`,
    );
  return kind;
}

/** What a query means for the indexes. Its values may all be text, as they are in a URL. */
export function toListing(
  visit: Visit,
  all: ContentType[],
  query: ContentQuery,
): Omit<Listing, 'withTotal'> {
  const named = all.filter(({ key }) => query.types?.includes(key));
  const types = [named, all];
  const { parent, branch, publishedAt: { from, to } = {}, sortBy = 'position' } = query;
  if (parent !== undefined && branch !== undefined)
    throw InvalidInput.at('branch', 'Cannot be combined with a parent');
  const scope = parent ?? branch;
  const isBuiltIn = sortBy === 'position' || sortBy === 'title' || sortBy === 'publishedAt';
  return {
    scope:
      scope === undefined
        ? undefined
        : { ref: scope, kind: parent === undefined ? 'branch' : 'parent' },
    clauses: [
      ...clausesOf(BUILT_IN.type, query.types, 'or'),
      ...clausesOf(BUILT_IN.tags, query.tags, query.tagOperator),
      ...clausesOf(BUILT_IN.categories, query.categories, query.categoryOperator),
      ...Object.entries(query.fields ?? {}).map(([name, filter]) =>
        fieldClause(types, name, filter),
      ),
    ],
    published: {
      from: from === undefined ? undefined : Date.parse(from),
      to: to === undefined ? undefined : endOf(to),
    },
    ids: query.ids,
    excludedIds: query.excludedIds,
    search: query.search,
    sortBy: isBuiltIn
      ? sortBy
      : { field: sortBy, indexed: kindOf(types, sortBy, 'sortBy') !== 'text' },
    descending: query.sortOrder === 'desc',
    offset: query.offset ?? 0,
    limit: query.limit ?? 10,
    shows: (node, field) =>
      visit.typeOf(node)?.properties.some((each) => each.name === field && isListed(each)) ?? false,
  };
}

/** An empty list of values is no filter. */
function clausesOf(name: string, values: string[] = [], operator?: 'and' | 'or'): Clause[] {
  if (operator === 'and') return values.map((value) => ({ name, anyOf: [value] }));
  return values.length > 0 ? [{ name, anyOf: [...new Set(values)] }] : [];
}

function fieldClause(types: ContentType[][], name: string, filter: FieldFilter): Clause {
  const path = `filter[${name}]`;
  const exactKind = kindOf(types, name, path);
  const kind = exactKind === 'datetime' ? 'date' : exactKind;
  const typed = (given: Fact): Fact => {
    const text = String(given);
    if (kind === 'number' && text.trim() !== '' && Number.isFinite(Number(text)))
      return Number(text);
    if (kind === 'boolean' && /^(true|false)$/.test(text)) return text === 'true';
    if (kind === 'date' && /^\d\d(\d\d-\d\d-\d\d|:\d\d)/.test(text)) return text.replace(' ', 'T');
    if (kind === 'text' && text.length <= MAX_FACT_LENGTH) return text;
    const wanted = kind === 'text' ? `text of at most ${MAX_FACT_LENGTH} characters` : kind;
    throw InvalidInput.at(
      path,
      `Must be a ${kind === 'date' ? 'date such as 2030-12-31' : wanted}`,
    );
  };
  // Dates compare as text, and a day includes all its times.
  const last = (given: Fact): Fact => (kind === 'date' ? `${typed(given)}~` : typed(given));

  const values = Array.isArray(filter) ? filter : typeof filter === 'object' ? undefined : [filter];
  if (values?.length === 1 && kind === 'date')
    return fieldClause(types, name, { from: values[0], to: values[0] });
  if (values) {
    if (exactKind === 'datetime')
      throw InvalidInput.at(path, 'Takes one day or moment, or from and to');
    const exact = [...new Set(values.map(typed))];
    if (kind === 'boolean' && exact.length === 2) return { name: BUILT_IN.all, anyOf: [''] };
    if (exact.length === 1 && exact[0] === false) return { name, isUnset: true };
    // A select's options can be stored as numbers or booleans.
    const others = exact.flatMap((each) =>
      [Number(each), true, false].filter((other) => kind === 'text' && String(other) === each),
    );
    return { name, anyOf: [...new Set([...exact, ...others])] };
  }
  const { from, to, gt, lt } = filter as Record<string, Fact | undefined>;
  const bound = (
    value: Fact | undefined,
    make: typeof typed,
    inclusive: boolean,
  ): Bound | undefined => (value === undefined ? undefined : { value: make(value), inclusive });
  return {
    name,
    lower: bound(from, typed, true) ?? bound(gt, last, false),
    upper: bound(to, last, true) ?? bound(lt, typed, false),
  };
}

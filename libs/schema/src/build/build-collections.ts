import pluralize from 'pluralize';
import { INTERNAL_TREES } from '#contracts';
import type { CollectionDraft, Drafts, ListDraft, TypeDraft } from '../drafts.js';
import type { Findings } from '../findings.js';
import type { Collection, ContentType, Property } from '../model.js';
import { buildColumn, defaultColumns } from './build-columns.js';
import type { BuiltType } from './build-types.js';
import { humanize } from './titles.js';

/** By Sulu's naming, the list `events` and the form `event_details` belong together. */
function formOfList(listKey: string, types: readonly TypeDraft[]): TypeDraft | undefined {
  const keys = [pluralize.singular(listKey), listKey].map((name) => `${name}_details`);
  return types.find(({ kind, key }) => kind === 'form' && keys.includes(key));
}

/** The collections that lists make with their forms, unless a declared one already does. */
export function impliedCollections({ lists, types, collections }: Drafts): CollectionDraft[] {
  return lists.flatMap(({ at, key }) => {
    const isTaken = collections.some((other) => other.key === key || other.list === key);
    const form = formOfList(key, types);
    return form && !isTaken && !INTERNAL_TREES.includes(key) ? [{ at, key, types: [form] }] : [];
  });
}

export function buildCollection(
  draft: CollectionDraft,
  built: readonly BuiltType[],
  lists: readonly ListDraft[],
  findings: Findings,
): Collection {
  const { at, key } = draft;
  const types = typesOf(draft, built, findings);
  const list = lists.find((candidate) => candidate.key === (draft.list ?? key));
  if (draft.list !== undefined && !list) findings.error(at, `There is no list "${draft.list}".`);

  const all = types.flatMap(({ properties }) => properties);
  const listable = all.filter(
    ({ name, type }, index) =>
      name !== 'title' && type !== 'password' && all.findIndex((p) => p.name === name) === index,
  );
  const titleFields = draft.titleFields ?? likelyTitleFields(all);
  for (const field of titleFields.filter((name) => !all.some((p) => p.name === name))) {
    findings.error(at, `The title field "${field}" is no field of the collection "${key}".`);
  }
  const columns = draft.columns ?? list?.columns ?? defaultColumns(listable, at);
  return {
    key,
    name: draft.name ?? humanize(key),
    types,
    locales: draft.locales ?? null,
    titleFields,
    columns: columns.map((column) => buildColumn(column, listable, findings)),
  };
}

function typesOf(
  { at, key, form, list, types }: CollectionDraft,
  built: readonly BuiltType[],
  findings: Findings,
): ContentType[] {
  const drafts = built.map(({ draft }) => draft);
  const named = form === undefined ? types : [form, ...types];
  const wanted = named.length > 0 ? named : [formOfList(list ?? key, drafts)];
  return wanted.flatMap((reference) => {
    const matches = built.filter(({ draft }) => draft === reference || draft.key === reference);
    // A key can stand for a page and a snippet at once, and a page is the less likely entry.
    const match =
      matches.find(({ type }) => type.kind === 'form') ??
      matches.find(({ type }) => type.kind === 'snippet') ??
      matches[0];
    if (match) return [match.type];
    const which = typeof reference === 'string' ? ` "${reference}"` : '';
    findings.error(at, `There is no type or form${which} for the collection "${key}".`);
    return [];
  });
}

function likelyTitleFields(properties: Property[]): string[] {
  const has = (name: string): boolean => properties.some((property) => property.name === name);
  return [['title'], ['name'], ['firstName', 'lastName']].find((names) => names.every(has)) ?? [];
}

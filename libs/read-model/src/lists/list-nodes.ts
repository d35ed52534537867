import type { Realm } from '#contracts';
import type { LiveNode } from '../read/live-node.js';
import type { Slice, TreeReader } from '../read/tree-reader.js';
import { tagOf } from '../tags/tags.js';
import { BUILT_IN } from './facts.js';
import type { Source } from './list-script.js';
import { type Clause, type Listing, sorted, testOf } from './listing.js';
import { prefixOf, sortable, sortableTime } from './terms.js';

export interface Listed {
  /** Null if a scope was asked for that this visitor cannot see. */
  nodes: LiveNode[] | null;
  barrier?: Realm;
  scope?: LiveNode;
  /** Null unless it was asked for. */
  total: number | null;
}

/** Sorts after any text that can follow in an entry. */
const END = '\u{10ffff}';
const EVERY_PAGE: Clause = { name: BUILT_IN.all, anyOf: [''] };

/** A page of a list. Its nodes have their bodies if they were among few candidates. */
export async function listNodes(reader: TreeReader, listing: Listing): Promise<Listed> {
  const { scope, offset, limit, sortBy, descending } = listing;
  const needed = offset + limit;
  const indexed = listing.clauses.filter((clause) => !('isUnset' in clause));
  const clauses = [...indexed, EVERY_PAGE];
  const sources = clauses.map((clause) => sourceOf(reader.locale, listing, clause));
  const field = typeof sortBy === 'object' ? sortBy.field : undefined;
  if (field !== undefined && !sources.some(({ ordered }) => ordered)) {
    const byField = sourceOf(reader.locale, listing, { name: field });
    if (byField.ordered) sources.push({ ...byField, optional: true });
  }

  // A few more than are needed, since some may be hidden by an ancestor or a realm.
  let take = listing.withTotal ? undefined : needed + Math.min(needed, 8) + 2;
  const bodiesUpTo = listing.withoutBodies ? 0 : 4 * limit + 20;
  for (;;) {
    const refs = [...(scope ? [scope.ref] : []), ...(listing.ids ?? [])];
    const list = { sources, scope: scope?.kind, take, descending, bodiesUpTo };
    const slice = await reader.read(listing.ids ? { refs } : { refs, list });
    const top = scope && slice.byRef.get(scope.ref);
    if (scope && !top) return { nodes: null, barrier: slice.barrier, total: null };

    const [from = 0, isAll = 1] = slice.candidates;
    const candidates = await candidatesIn(reader, slice, listing);
    const matches = sorted(listing, candidates.filter(testOf(listing, top)), reader.locale);
    const mayLackSome = sources[from - 1]?.optional === true;
    if (matches.length >= needed || (isAll && !mayLackSome)) {
      tag(reader, listing, clauses[from - 1], top);
      const total = listing.withTotal ? matches.length : null;
      return { nodes: matches.slice(offset, needed), scope: top, total };
    }
    take = isAll || (take ?? 0) > 2000 ? undefined : (take ?? 0) * 8;
  }
}

async function candidatesIn(
  reader: TreeReader,
  slice: Slice,
  { ids }: Listing,
): Promise<LiveNode[]> {
  if (ids) return [...new Set(slice.found)];
  const [source, , some = []] = slice.candidates;
  const view = source === -1 ? await reader.readAll(slice.nodeCount) : slice.view;
  const all = source === -1 ? [...view.outlines.keys()] : some;
  return all.map((id) => view.node(id)).filter((node) => node !== null);
}

function sourceOf(locale: string, { published, sortBy }: Listing, clause: Clause): Source {
  if ('anyOf' in clause) {
    const prefixes = clause.anyOf.map((value) => prefixOf(locale, clause.name, value));
    const [from, to] = [published?.from ?? 0, published?.to ?? Infinity].map(sortableTime);
    const ranges = prefixes.map((prefix): [string, string] => [
      `[${prefix}${from}`,
      `(${prefix}${to}\n`,
    ]);
    return { ranges, prefixes, ...(sortBy === 'publishedAt' && { ordered: true }) };
  }
  const { lower, upper } = 'isUnset' in clause ? {} : clause;
  const prefix = prefixOf(locale, clause.name);
  const min = `[${prefix}${lower ? sortable(lower.value) : ''}`;
  const max = `(${prefix}${upper ? `${sortable(upper.value)}\n` : END}`;
  const isOrder = typeof sortBy === 'object' && sortBy.indexed && sortBy.field === clause.name;
  return { ranges: [[min, max]], ...(isOrder && { ordered: true }) };
}

/**
 * A node that comes announces all its terms, so those of one clause cover it. One that is there can
 * only join by a value that the list asks about. The ancestors that hide a candidate were tagged as it was looked at.
 */
function tag(
  { tags, tree, locale }: TreeReader,
  { clauses, scope, sortBy, ids }: Listing,
  driver: Clause | undefined,
  top: LiveNode | undefined,
): void {
  // Types come first among the clauses, and are the widest.
  const cover = clauses.findLast((clause) => 'anyOf' in clause) ?? driver;
  const ofFields = [
    ...clauses.map(({ name }) => name),
    ...(typeof sortBy === 'object' ? [sortBy.field] : []),
  ];
  if (cover && 'anyOf' in cover) {
    for (const value of cover.anyOf) tags.body(() => tagOf.term(tree, locale, cover.name, value));
  } else if (ofFields.length > 0) {
    tags.body(() => tagOf.term(tree, locale, BUILT_IN.all, ''));
  }
  for (const clause of clauses) {
    if (!('anyOf' in clause)) tags.body(() => tagOf.field(tree, locale, clause.name));
    else
      for (const value of clause.anyOf)
        tags.body(() => tagOf.value(tree, locale, clause.name, value));
  }
  if (typeof sortBy === 'object') tags.body(() => tagOf.field(tree, locale, sortBy.field));
  // Nobody looked at what an ancestor's move, or its new position, would bring.
  if (top && scope?.kind === 'parent') tags.shape(() => tagOf.children(top.id, locale, 'page'));
  else if (sortBy === 'position' || (!driver && !ids)) tags.shape(() => tagOf.shape(tree));
}

import { collatorOf, matchesSearch } from '#contracts';
import type { LiveNode } from '../read/live-node.js';
import type { Fact } from './facts.js';
import { sortable, timeOf, valuesOf } from './terms.js';

export interface Bound {
  value: Fact;
  inclusive: boolean;
}

/** A node must have one of the values, or one within the bounds, or none that is true. */
export type Clause = { name: string } & (
  { anyOf: Fact[] } | { lower?: Bound; upper?: Bound } | { isUnset: true }
);

export interface Listing {
  scope?: { ref: string; kind: 'parent' | 'branch' };
  clauses: Clause[];
  /** In milliseconds, both included. */
  published?: { from?: number; to?: number };
  ids?: string[];
  excludedIds?: string[];
  search?: string;
  /** `indexed`: the index has the field's values in their order, as for numbers and dates. */
  sortBy: 'position' | 'title' | 'publishedAt' | { field: string; indexed: boolean };
  descending: boolean;
  offset: number;
  limit: number;
  /** Counting takes a look at every match, and without it a few are enough. */
  withTotal: boolean;
  withoutBodies?: boolean;
  /** Whether visitors get this field of this node. No other may decide on what they see. */
  shows(node: LiveNode, field: string): boolean;
}

function shownValues(listing: Listing, node: LiveNode, name: string): readonly Fact[] {
  const isShown = name.startsWith('@') || listing.shows(node, name);
  return isShown ? valuesOf(node.outline, node.sight.version, name) : [];
}

function isWithin(value: Fact, bound: Bound | undefined, side: 1 | -1): boolean {
  if (!bound) return true;
  if (typeof value !== typeof bound.value) return false;
  const order = Buffer.compare(Buffer.from(sortable(value)), Buffer.from(sortable(bound.value)));
  return order === side || (order === 0 && bound.inclusive);
}

function meets(values: readonly Fact[], clause: Clause): boolean {
  if ('anyOf' in clause) return values.some((value) => clause.anyOf.includes(value));
  if ('isUnset' in clause) return !values.includes(true);
  return values.some(
    (value) => isWithin(value, clause.lower, 1) && isWithin(value, clause.upper, -1),
  );
}

/** The indexes only narrow the candidates down. This says what a list holds. */
export function testOf(listing: Listing, scope: LiveNode | undefined): (node: LiveNode) => boolean {
  const { clauses, search, published: { from = 0, to = Infinity } = {} } = listing;
  const [ids, excluded] = [listing.ids && new Set(listing.ids), new Set(listing.excludedIds)];
  const isInScope = (node: LiveNode): boolean =>
    listing.scope?.kind === 'parent'
      ? node.outline.parentId === scope?.id
      : !scope || node.isBelow(scope.id);
  return (node) => {
    const { role, visible, parentId } = node.outline;
    if (role !== 'page' || !visible || parentId === null || !isInScope(node)) return false;
    if (excluded.has(node.id) || ids?.has(node.id) === false) return false;
    const time = timeOf(node.sight.version);
    if (time < from || time > to || (search && !matchesSearch(node.title, search))) return false;
    return clauses.every((clause) => meets(shownValues(listing, node, clause.name), clause));
  };
}

/** Ties go by date and id, as in the index. Nodes without the value come last either way. */
export function sorted(listing: Listing, nodes: LiveNode[], locale: string): LiveNode[] {
  const { sortBy } = listing;
  const keyOf = (node: LiveNode): Fact | undefined => {
    if (typeof sortBy === 'object') return shownValues(listing, node, sortBy.field)[0];
    return sortBy === 'publishedAt' ? 0 : sortBy === 'title' ? node.title : node.treeOrder;
  };
  const isText = sortBy === 'title' || (typeof sortBy === 'object' && !sortBy.indexed);
  const collator = isText ? collatorOf(locale) : undefined;
  const plainly = (a: Fact, b: Fact): number => (a < b ? -1 : Number(a > b));
  const direction = listing.descending ? -1 : 1;

  const rows = nodes.map((node) => ({ node, key: keyOf(node), time: timeOf(node.sight.version) }));
  rows.sort((a, b) => {
    if ((a.key === undefined) !== (b.key === undefined)) return a.key === undefined ? 1 : -1;
    const [left = 0, right = 0] = [a.key, b.key];
    const order = collator ? collator.compare(String(left), String(right)) : plainly(left, right);
    return direction * (order || a.time - b.time || plainly(a.node.id, b.node.id));
  });
  return rows.map(({ node }) => node);
}

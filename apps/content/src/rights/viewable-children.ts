import type { Place } from '../store/documents.js';
import type { TreeSnapshot } from '../store/tree-snapshot.js';
import { can } from './on-node.js';

export interface Child {
  _id: string;
  position: string;
}

/** A parent's children share its verdict, but for these. */
export interface Exceptions {
  parentIsViewable: boolean;
  children: Child[];
}

/** By parent. The parents' ancestors must be loaded. */
export async function exceptionsUnder(
  tree: TreeSnapshot,
  parents: readonly Place[],
  locale: string,
): Promise<Map<string, Exceptions>> {
  const exceptions = new Map<string, Exceptions>();
  const lineages = new Map<string, string[]>();
  for (const parent of parents) {
    exceptions.set(parent._id, {
      parentIsViewable: can(tree, parent, 'view', locale),
      children: [],
    });
    if (parent.childCount > 0) lineages.set(parent._id, tree.lineageOf(parent));
  }
  const marks = tree.rights.marks(locale);
  if (marks.size === 0 || lineages.size === 0) return exceptions;

  // Whichever is the shorter: all the children, or all the nodes with entries.
  const few = parents.reduce((sum, { childCount }) => sum + childCount, 0) <= marks.size;
  const found = await tree.store.nodes
    .find(
      { listedUnder: { $in: [...lineages.keys()] }, ...(!few && { _id: { $in: [...marks] } }) },
      {
        session: tree.session,
        projection: { listedUnder: 1, position: 1 },
        hint: few ? 'children' : '_id_',
        batchSize: marks.size + 1,
      },
    )
    .toArray();
  for (const { _id, position, listedUnder = '' } of found) {
    const under = exceptions.get(listedUnder);
    if (!under || !marks.has(_id)) continue;
    const isViewable = tree.rights.can('view', [_id, ...(lineages.get(listedUnder) ?? [])], locale);
    if (isViewable !== under.parentIsViewable) under.children.push({ _id, position });
  }
  return exceptions;
}

export function countViewable(parent: Place, exceptions: Exceptions | undefined): number {
  if (!exceptions) return parent.childCount;
  const { parentIsViewable, children } = exceptions;
  return parentIsViewable ? parent.childCount - children.length : children.length;
}

/** For a query on one parent's children. */
export function onlyViewable({ parentIsViewable, children }: Exceptions): { _id?: object } {
  const ids = children.map(({ _id }) => _id);
  if (parentIsViewable) return ids.length > 0 ? { _id: { $nin: ids } } : {};
  return { _id: { $in: ids } };
}

import { v7 as uuid } from 'uuid';
import type { TreeSnapshot } from '../store/tree-snapshot.js';

/** A node to copy, the id of its copy, and that of the copy's parent. */
export type Planned = [sourceId: string, copyId: string, parentId: string];

export interface Copying {
  sourceId: string;
  copyId: string;
  parentId: string;
  /** False takes blocks along, and no pages. */
  children: boolean;
}

/** The branch as it is at one moment, parents first and siblings in order. It stops past `limit`. */
export async function planCopy(
  { store, session }: TreeSnapshot,
  { sourceId, copyId, parentId, children }: Copying,
  limit = Infinity,
): Promise<Planned[]> {
  const plan: Planned[] = [[sourceId, copyId, parentId]];
  let parents = new Map([[sourceId, copyId]]);
  while (parents.size > 0) {
    const filter = {
      listedUnder: { $in: [...parents.keys()] },
      ...(!children && { reachable: false }),
    };
    const options = { session, projection: { parentId: 1, childCount: 1 } };
    const next = new Map<string, string>();
    for await (const node of store.nodes
      .find(filter, options)
      .sort({ listedUnder: 1, position: 1 })) {
      const id = uuid();
      plan.push([node._id, id, parents.get(node.parentId ?? '') ?? copyId]);
      if (plan.length > limit) return plan;
      if (node.childCount > 0) next.set(node._id, id);
    }
    parents = next;
  }
  return plan;
}

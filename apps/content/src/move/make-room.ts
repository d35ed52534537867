import { LimitExceeded } from '#contracts';
import { requireAllowedBelow } from '../fields/node-type.js';
import type { NodeDoc } from '../store/documents.js';
import type { TreeEdit } from '../store/tree-edit.js';
import type { Located } from '../store/tree-snapshot.js';

export function tooDeep(limit: number): LimitExceeded {
  return new LimitExceeded(`A tree may be ${limit} levels deep`, 'COPPICE_MAX_DEPTH');
}

export function tooManyChildren(limit: number): LimitExceeded {
  return new LimitExceeded(`A node may have ${limit} children`, 'COPPICE_MAX_CHILDREN');
}

/** The node as a new child of `parent`, if its type and the limits allow its whole branch there. */
export async function under(
  edit: TreeEdit,
  node: NodeDoc,
  parent: Located,
  checkType = true,
): Promise<NodeDoc> {
  if (checkType) requireAllowedBelow(edit, parent.node, node);
  const { depth, children } = edit.limits;
  if (parent.node.childCount >= children) throw tooManyChildren(children);
  const room = depth - parent.ancestors.length - 1;
  const heightBound = node.heightBound > room ? await heightOf(edit, node) : node.heightBound;
  if (heightBound > room) throw tooDeep(depth);
  return { ...node, parentId: parent.node._id, heightBound };
}

/** The bound never falls by itself, so a branch that seems too deep is measured first. */
async function heightOf({ store, session }: TreeEdit, node: NodeDoc): Promise<number> {
  let height = 0;
  let parents = node.childCount > 0 ? [node._id] : [];
  while (parents.length > 0) {
    const filter = { parentId: { $in: parents }, deletedAt: null, childCount: { $gt: 0 } };
    const below = await store.nodes.find(filter, { session, projection: { _id: 1 } }).toArray();
    parents = below.map(({ _id }) => _id);
    height++;
  }
  return height;
}

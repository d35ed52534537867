import { Forbidden } from '#contracts';
import type { NodeDoc } from '../store/documents.js';
import type { TreeSnapshot } from '../store/tree-snapshot.js';
import { requireMayAdd, requireMayWiden, requireOnBranch, within } from './on-branch.js';
import { requireOn } from './on-node.js';

export async function requireMayMove(
  tree: TreeSnapshot,
  node: NodeDoc,
  parent: NodeDoc,
): Promise<void> {
  // A new order among siblings changes nothing for those below.
  if (parent._id === node.parentId && !node.deletedAt) return requireOn(tree, node, 'edit');
  const branch = { top: node, pages: true };
  await requireOnBranch(tree, branch, 'edit');
  await requireMayAdd(tree, branch, parent);
  requireMayWiden(tree, node, parent, 'move');
}

export async function requireMayCopy(
  tree: TreeSnapshot,
  node: NodeDoc,
  parent: NodeDoc,
  pages: boolean,
): Promise<void> {
  if (tree.rights.areUnlimited) return;
  const branch = { top: node, pages };
  await requireOnBranch(tree, branch, 'view');
  await requireMayAdd(tree, branch, parent);
  const marked = tree.principal.policy.protectedNodesIn(tree.tree._id);
  for (const place of [node, ...(await within(tree, branch, marked))])
    requireMayWiden(tree, place, parent, 'copy');
}

export function requireMayDelete(tree: TreeSnapshot, node: NodeDoc): Promise<void> {
  return requireOnBranch(tree, { top: node, pages: true }, 'delete');
}

export function requireMaySeeTrashed(tree: TreeSnapshot, node: NodeDoc): void {
  if (node.trashItem?.guarded && !tree.rights.areUnlimited)
    throw new Forbidden('What protected the node has been removed, so it takes an administrator.');
  requireOn(tree, node, 'view');
}

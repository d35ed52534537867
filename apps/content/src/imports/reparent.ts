import { under } from '../move/make-room.js';
import { requireMovable } from '../move/move-node.js';
import { requireMayMove } from '../rights/branch-actions.js';
import type { NodeDoc } from '../store/documents.js';
import type { TreeEdit } from '../store/tree-edit.js';
import type { Located } from '../store/tree-snapshot.js';

/** Makes it the last child. Nobody is there to choose another slug, so one that clashes gets a suffix. */
export async function reparent(edit: TreeEdit, node: NodeDoc, parent: Located): Promise<NodeDoc> {
  await requireMayMove(edit, node, parent.node);
  requireMovable(node, parent);
  const stays = node.parentId === parent.node._id;
  const moved = stays ? node : await edit.slugs.allFitted(await under(edit, node, parent));
  const position = await edit.positions.atEnd(parent.node._id);
  return edit.put(node, { ...moved, position, edits: node.edits + 1 }, 'move');
}

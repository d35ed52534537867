import type { TreeEdit } from '../store/tree-edit.js';

/** Tells the present state of what the keys of a tree's events stand for. */
export async function retell(edit: TreeEdit, keys: string[]): Promise<void> {
  // Each command must make an event, and the tree's own is the cheapest.
  edit.putSettings(edit.tree.settings, 'republish');
  if (edit.tree.settings.deleted) return;
  const ids = keys.filter((key) => !key.startsWith('tree:'));
  const stored = await edit.store.nodes
    .find({ _id: { $in: ids }, rootId: edit.rootId }, { session: edit.session })
    .toArray();
  for (const node of stored) edit.tell(node, 'republish');
  const present = new Set(stored.map(({ _id }) => _id));
  for (const id of ids) if (!present.has(id)) edit.tellAbsent(id, 'republish');
}

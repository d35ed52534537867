import type { mongo } from 'mongoose';
import type { NodeDoc } from '../store/documents.js';
import type { TreeSnapshot } from '../store/tree-snapshot.js';

/** Only the top of a deleted branch is marked, so those below it are told by their parents. */
export async function outsideTrash(
  { store, session, rootId }: TreeSnapshot,
  root: 'with the root' | 'without the root',
): Promise<mongo.Filter<NodeDoc>> {
  const parents = new Set<string | null>(root === 'with the root' ? [] : [null]);
  let filter: mongo.Filter<NodeDoc> = { rootId, deletedAt: { $gt: '' } };
  for (;;) {
    const found = await store.nodes
      .find({ ...filter, childCount: { $gt: 0 } }, { session, projection: { _id: 1 } })
      .toArray();
    const level = found.map(({ _id }) => _id).filter((id) => !parents.has(id));
    if (level.length === 0) return { rootId, deletedAt: null, parentId: { $nin: [...parents] } };
    for (const id of level) parents.add(id);
    filter = { parentId: { $in: level } };
  }
}

import { v7 as uuid } from 'uuid';
import { DEFAULT_TYPE } from '#schema';
import { under } from '../move/make-room.js';
import type { NodeDoc } from '../store/documents.js';
import type { TreeEdit } from '../store/tree-edit.js';
import type { Located } from '../store/tree-snapshot.js';

/** A node with no translation yet, and no parent. */
export function blankNode(edit: TreeEdit, _id: string): NodeDoc {
  return {
    _id,
    rootId: edit.rootId,
    parentId: null,
    position: 'a0',
    type: DEFAULT_TYPE,
    visible: true,
    tags: [],
    attributes: {},
    createdAt: edit.now,
    deletedAt: null,
    translations: {},
    urlSlugs: {},
    childCount: 0,
    heightBound: 0,
    edits: 0,
    sharedEditedAt: 0,
  };
}

export async function blankChild(edit: TreeEdit, parent: Located): Promise<NodeDoc> {
  const node = await under(edit, blankNode(edit, uuid()), parent);
  return { ...node, position: await edit.positions.atEnd(parent.node._id) };
}

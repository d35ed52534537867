import type { Version } from '#contracts';
import { defaultChildType, isReachable, requireType } from '../fields/node-type.js';
import { under } from '../move/make-room.js';
import type { NodeDoc, TranslationDoc } from '../store/documents.js';
import type { TreeEdit } from '../store/tree-edit.js';
import type { Located } from '../store/tree-snapshot.js';
import { newNodeId } from './new-id.js';

/** A node with no translation yet, and no parent. */
export function blankNode(edit: TreeEdit, _id: string, type: string, reachable = true): NodeDoc {
  return {
    _id,
    rootId: edit.rootId,
    parentId: null,
    position: 'a0',
    type,
    reachable,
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

export async function blankChild(
  edit: TreeEdit,
  parent: Located,
  type = defaultChildType(edit, parent.node),
): Promise<NodeDoc> {
  const reachable = isReachable(edit, requireType(edit, type));
  const node = await under(edit, blankNode(edit, newNodeId(), type, reachable), parent);
  return { ...node, position: await edit.positions.atEnd(parent.node._id) };
}

export function blankTranslation({ now, actor }: TreeEdit, working: Version): TranslationDoc {
  return {
    status: 'draft',
    working,
    live: null,
    publishedAt: null,
    publishAt: null,
    unpublishAt: null,
    scheduleError: null,
    changedAt: now,
    changedBy: actor,
    formerUrls: [],
    version: 1,
    versionPublishedAt: null,
    liveVersion: null,
    imported: false,
    editedAt: 0,
    savedAt: 0,
    rewordedAt: 0,
  };
}

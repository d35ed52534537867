import {
  type CreateNodeInput,
  InvalidInput,
  type NodeAnswer,
  type NodeChanges,
  type SaveQuery,
  type UpdateNodeInput,
} from '#contracts';
import { referenced } from '../move/move-node.js';
import { requireOn } from '../rights/on-node.js';
import type { NodeDoc } from '../store/documents.js';
import type { TreeEdit } from '../store/tree-edit.js';
import { withAction } from '../workflow/with-action.js';
import { blankChild } from './new-node.js';
import { answerOf } from './node-answer.js';
import { withChanges } from './with-changes.js';

export interface Saving {
  locale: string;
  action: SaveQuery['action'];
}

export async function createNode(
  edit: TreeEdit,
  input: CreateNodeInput,
  { action, locale: asked }: Pick<SaveQuery, 'action' | 'locale'>,
): Promise<NodeAnswer> {
  const locale = edit.locale(asked);
  const parent = await referenced(edit, 'parentId', input.parentId ?? edit.rootId);
  requireOn(edit, parent.node, 'add', [locale]);
  const blank = await blankChild(edit, parent, input.type);
  return answerOf(edit, await saveNode(edit, null, blank, input, { action, locale }), locale);
}

export function updateNode(
  edit: TreeEdit,
  node: NodeDoc,
  input: UpdateNodeInput,
  saving: Saving,
): Promise<NodeDoc> {
  if (input.parentId !== undefined && input.parentId !== node.parentId) {
    throw InvalidInput.at('parentId', 'Is changed by the action "move", not by saving');
  }
  return saveNode(edit, node, node, input, saving);
}

/** Saves and takes the action as one change. `stored` is null for a new node. */
export async function saveNode(
  edit: TreeEdit,
  stored: NodeDoc | null,
  node: NodeDoc,
  changes: NodeChanges,
  { locale, action }: Saving,
): Promise<NodeDoc> {
  const saved = await withChanges(edit, node, locale, changes);
  if (action === 'draft') return edit.put(stored, saved, stored ? 'save' : 'create', locale);
  return edit.put(stored, await withAction(edit, saved, locale, action), action, locale);
}

import { v7 as uuid } from 'uuid';
import { type NodeAnswer, Problem, type UndeleteInput } from '#contracts';
import { under } from '../move/make-room.js';
import { RootIsFixed, referenced } from '../move/move-node.js';
import { answerOf } from '../nodes/node-answer.js';
import {
  requireMayDelete,
  requireMayMove,
  requireMaySeeTrashed,
} from '../rights/branch-actions.js';
import type { NodeDoc, TranslationDoc } from '../store/documents.js';
import type { TreeEdit } from '../store/tree-edit.js';
import { type Located, isInTrash } from '../store/tree-snapshot.js';
import { passGuards } from '../workflow/guards.js';
import { TransitionNotAllowed } from '../workflow/transitions.js';
import { mainLocaleOf, tellReleased, tellStored } from './trash-events.js';

/** Marks the top of the branch alone, which frees its slugs and hides all below. Gives the item's id. */
export async function deleteNode(edit: TreeEdit, node: NodeDoc): Promise<string> {
  await requireMayDelete(edit, node);
  if (node.parentId === null) throw new RootIsFixed('deleted');
  await passGuards(edit, node, 'delete', null);
  const trashItem = { id: uuid(), by: edit.actor };
  tellStored(edit, edit.put(node, { ...node, deletedAt: edit.now, trashItem }, 'delete'));
  return trashItem.id;
}

export interface Undeleting extends UndeleteInput {
  locale?: string;
  /** Set if the trash has asked. */
  requestId?: string;
}

/** The top comes back as a draft, so that nothing goes live by surprise. */
export async function undeleteNode(
  edit: TreeEdit,
  node: NodeDoc,
  input: Undeleting,
): Promise<NodeAnswer> {
  requireMaySeeTrashed(edit, node);
  const { trashItem } = node;
  if (!trashItem) throw new TransitionNotAllowed('undelete', 'was not itself deleted');
  const locale = input.locale === undefined ? mainLocaleOf(edit, node) : edit.locale(input.locale);
  if (input.slug !== undefined && !node.translations[locale]) {
    throw new TransitionNotAllowed('give a slug to', `has no translation in ${locale}`);
  }
  const parent = await parentFor(edit, node, input.parentId);
  await requireMayMove(edit, node, parent.node);
  await passGuards(edit, node, 'undelete', null);

  const restored = await under(edit, node, parent);
  const translations: Record<string, TranslationDoc> = {};
  for (const [at, translation] of Object.entries(node.translations)) {
    const slug = (at === locale ? input.slug : undefined) ?? translation.working.slug;
    // The body can mend only one locale's slug, so the others get a suffix where they clash.
    const free = at === locale ? slug : await edit.slugs.fitting(restored, at, slug);
    const working = { ...translation.working, slug: free };
    translations[at] = {
      ...translation,
      status: 'draft',
      live: null,
      working,
      publishAt: null,
      unpublishAt: null,
    };
  }
  const stays = restored.parentId === node.parentId && !trashItem.orphan;
  const position = stays ? node.position : await edit.positions.atEnd(parent.node._id);
  const changed = {
    ...restored,
    deletedAt: null,
    trashItem: undefined,
    position,
    translations,
    edits: node.edits + 1,
  };
  await edit.slugs.requireAllFree(changed);

  const answer = await answerOf(edit, edit.put(node, changed, 'undelete'), locale);
  tellReleased(edit, trashItem.id, input.requestId ?? null, answer);
  return answer;
}

async function parentFor(
  edit: TreeEdit,
  node: NodeDoc,
  asked: string | undefined,
): Promise<Located> {
  if (asked !== undefined) return referenced(edit, 'parentId', asked);
  const parent = node.parentId && !node.trashItem?.orphan ? await edit.find(node.parentId) : null;
  if (parent && !isInTrash(parent)) return parent;
  const message = parent ? 'Its parent is in the trash' : 'Its parent was removed';
  const errors = [{ path: 'parentId', message }];
  throw new Problem(409, 'parent-gone', `${message}. Name another in parentId.`, { errors });
}

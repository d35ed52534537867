import type { Permission, WorkflowAction } from '#contracts';
import { requirePublishable } from '../fields/checked-content.js';
import { withPublishedShared } from '../fields/shared-fields.js';
import { requireWithinSize } from '../nodes/node-size.js';
import { requireMayWithdraw } from '../rights/branch-actions.js';
import { requireOn } from '../rights/on-node.js';
import type { NodeDoc } from '../store/documents.js';
import type { TreeEdit } from '../store/tree-edit.js';
import { passGuards } from './guards.js';
import { TransitionNotAllowed, transition } from './transitions.js';

const NEEDED: Record<WorkflowAction, Permission> = {
  review: 'edit',
  reject: 'live',
  publish: 'live',
  unpublish: 'live',
  archive: 'archive',
  unarchive: 'archive',
};

/** An action concerns one translation of one node, and leaves every other draft alone. */
export async function withAction(
  edit: TreeEdit,
  node: NodeDoc,
  locale: string,
  action: WorkflowAction,
): Promise<NodeDoc> {
  // Whoever may add a node may send it to review at once.
  const needed = action === 'review' && !node.urlSlugs[locale] ? undefined : NEEDED[action];
  if (needed) requireOn(edit, node, needed, [locale]);
  if (action === 'unpublish' || action === 'archive')
    await requireMayWithdraw(edit, node, NEEDED[action], locale);
  const translation = node.translations[locale];
  if (!translation) throw new TransitionNotAllowed(action, `has no translation in ${locale}`);
  const translations = {
    ...node.translations,
    [locale]: transition(translation, action, edit.now),
  };
  let changed = { ...node, translations };
  if (action === 'publish') {
    requirePublishable(edit, node, locale);
    changed = withPublishedShared(edit, changed, locale);
    requireWithinSize(changed, 'live', edit.limits);
  }
  await passGuards(edit, node, action, locale);
  return changed;
}

export async function takeAction(
  edit: TreeEdit,
  node: NodeDoc,
  locale: string,
  action: WorkflowAction,
): Promise<NodeDoc> {
  return edit.put(node, await withAction(edit, node, locale, action), action, locale);
}

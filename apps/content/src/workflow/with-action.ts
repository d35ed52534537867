import type { WorkflowAction } from '#contracts';
import { requirePublishable } from '../fields/checked-content.js';
import { withPublishedShared } from '../fields/shared-fields.js';
import { requireWithinSize } from '../nodes/node-size.js';
import type { NodeDoc } from '../store/documents.js';
import type { TreeEdit } from '../store/tree-edit.js';
import { passGuards } from './guards.js';
import { TransitionNotAllowed, transition } from './transitions.js';

/** An action concerns one translation of one node, and leaves every other draft alone. */
export async function withAction(
  edit: TreeEdit,
  node: NodeDoc,
  locale: string,
  action: WorkflowAction,
): Promise<NodeDoc> {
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

import type { WorkflowAction } from '#contracts';
import { requireWithinSize } from '../nodes/node-size.js';
import type { NodeDoc } from '../store/documents.js';
import type { TreeEdit } from '../store/tree-edit.js';
import { TransitionNotAllowed, transition } from './transitions.js';

/** An action concerns one translation of one node, and leaves every other alone. */
export function withAction(
  edit: TreeEdit,
  node: NodeDoc,
  locale: string,
  action: WorkflowAction,
): NodeDoc {
  const translation = node.translations[locale];
  if (!translation) throw new TransitionNotAllowed(action, `has no translation in ${locale}`);
  const translations = {
    ...node.translations,
    [locale]: transition(translation, action, edit.now),
  };
  const changed = { ...node, translations };
  if (action === 'publish') requireWithinSize(changed, 'live', edit.limits);
  return changed;
}

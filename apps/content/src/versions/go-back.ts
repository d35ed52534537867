import type { Version } from '#contracts';
import { withSharedFields } from '../fields/shared-fields.js';
import { withChanges } from '../nodes/with-changes.js';
import type { NodeDoc } from '../store/documents.js';
import type { TreeEdit } from '../store/tree-edit.js';
import { TransitionNotAllowed } from '../workflow/transitions.js';

/** Saves earlier content as a new working copy. If its slug has been taken, the present one stays. */
export async function restoreVersion(
  edit: TreeEdit,
  node: NodeDoc,
  locale: string,
  version: Version,
): Promise<NodeDoc> {
  const { type, title, slug } = version;
  const free = await edit.slugs.isFree(node, locale, slug);
  const changes = { type, title, slug: free ? slug : undefined };
  return edit.put(node, await withChanges(edit, node, locale, changes, version), 'restore', locale);
}

/** Makes the live version the working copy again. The draft stays among the versions. */
export function discardDraft(edit: TreeEdit, node: NodeDoc, locale: string): NodeDoc {
  const translation = node.translations[locale];
  if (!translation?.live)
    throw new TransitionNotAllowed('discard the draft of', 'has no live version');
  const { live } = translation;
  const edits = node.edits + 1;
  const discarded = {
    ...translation,
    status: 'published',
    working: live,
    publishAt: null,
  } as const;
  const translations = { ...node.translations, [locale]: discarded };
  const changed = withSharedFields(
    edit,
    { ...node, edits, type: live.type, translations },
    locale,
    'working',
  );
  if (live.type !== node.type) changed.sharedEditedAt = edits;
  return edit.put(node, changed, 'discard', locale);
}

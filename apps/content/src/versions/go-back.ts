import type { Version } from '#contracts';
import { requireRetypable } from '../fields/node-type.js';
import { withPresentSharedValues } from '../fields/shared-fields.js';
import { withChanges } from '../nodes/with-changes.js';
import { requireOn } from '../rights/on-node.js';
import type { NodeDoc, TranslationDoc } from '../store/documents.js';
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
export async function discardDraft(
  edit: TreeEdit,
  node: NodeDoc,
  locale: string,
): Promise<NodeDoc> {
  requireOn(edit, node, 'edit', [locale]);
  const translation = node.translations[locale];
  if (!translation?.live)
    throw new TransitionNotAllowed('discard the draft of', 'has no live version');
  const { live } = translation;
  const retyped = live.type !== node.type;
  if (retyped) await requireRetypable(edit, node, live.type);

  const type = edit.typeOf(live.type);
  const working = type ? withPresentSharedValues(type, node, locale, live) : live;
  const status = working === live ? 'published' : 'draft';
  const discarded: TranslationDoc = { ...translation, status, working, publishAt: null };
  const edits = node.edits + 1;
  const changed = {
    ...node,
    edits,
    type: live.type,
    translations: { ...node.translations, [locale]: discarded },
  };
  return edit.put(
    node,
    retyped ? { ...changed, sharedEditedAt: edits } : changed,
    'discard',
    locale,
  );
}

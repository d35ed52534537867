import { NotFound, Problem, type UndeleteInput } from '#contracts';
import { under } from '../move/make-room.js';
import { RootIsFixed, referenced } from '../move/move-node.js';
import type { NodeDoc, TranslationDoc } from '../store/documents.js';
import type { TreeEdit } from '../store/tree-edit.js';
import { isInTrash } from '../store/tree-snapshot.js';
import { TransitionNotAllowed } from './transitions.js';

/** Marks the top of the branch alone. That frees its slugs, and hides all below it. */
export function deleteNode(edit: TreeEdit, node: NodeDoc): void {
  if (node.parentId === null) throw new RootIsFixed('deleted');
  edit.put(node, { ...node, deletedAt: edit.now }, 'delete');
}

/** The top comes back as a draft, so that nothing goes live by surprise. */
export async function undeleteNode(
  edit: TreeEdit,
  ref: string,
  locale: string,
  input: UndeleteInput,
): Promise<NodeDoc> {
  const node = (await edit.find(ref))?.node;
  if (!node) throw new NotFound(`The tree "${edit.tree._id}" has no node "${ref}".`);
  if (!node.deletedAt || !node.parentId) {
    throw new TransitionNotAllowed('undelete', 'was not itself deleted');
  }
  const parent =
    input.parentId === undefined
      ? await edit.find(node.parentId)
      : await referenced(edit, 'parentId', input.parentId);
  if (!parent || isInTrash(parent)) {
    throw new Problem(409, 'parent-gone', 'Its parent is in the trash. Name another in parentId.');
  }
  if (input.slug !== undefined && !node.translations[locale]) {
    throw new TransitionNotAllowed('give a slug to', `has no translation in ${locale}`);
  }

  const restored = await under(edit, node, parent);
  const stays = restored.parentId === node.parentId;
  const edits = node.edits + 1;
  const translations: Record<string, TranslationDoc> = {};
  for (const [at, translation] of Object.entries(node.translations)) {
    const draft = { ...translation, status: 'draft', live: null, editedAt: edits } as const;
    const slug = (at === locale ? input.slug : undefined) ?? draft.working.slug;
    // The body can mend only one locale's slug, so the others get a suffix where they clash.
    const clashes = at !== locale && !(await edit.slugs.isFree(restored, at, slug));
    const free = clashes ? await edit.slugs.derive(restored, at, slug) : slug;
    translations[at] = { ...draft, working: { ...draft.working, slug: free } };
  }
  const position = stays ? node.position : await edit.positions.atEnd(parent.node._id);
  const changed = { ...restored, deletedAt: null, position, translations, edits };
  await edit.slugs.requireAllFree(changed);
  return edit.put(node, changed, 'undelete');
}

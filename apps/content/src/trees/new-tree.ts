import { v7 as uuid } from 'uuid';
import type { CreateTreeInput } from '#contracts';
import { blankNode, blankTranslation } from '../nodes/new-node.js';
import { deriveSlug } from '../slugs/derive-slug.js';
import type { TreeDoc } from '../store/documents.js';
import type { TreeEdit } from '../store/tree-edit.js';
import { transition } from '../workflow/transitions.js';

/** It goes on counting where a deleted tree of its key has stopped. */
export function newTree(
  { key, name = key, ...given }: CreateTreeInput,
  deleted: TreeDoc | null,
): TreeDoc {
  const createdAt = new Date().toISOString();
  const settings = { name, ...given, rootId: uuid(), createdAt, deleted: false };
  const { revision = 0, trashEvents = 0, retiredRoots = [] } = deleted ?? {};
  return {
    _id: key,
    settings,
    epoch: revision + 1,
    revision,
    trashEvents,
    nodeCount: 0,
    retiredRoots,
  };
}

/** The root is born published and empty, whatever its type demands, in each locale of the tree. */
export async function withRoot(edit: TreeEdit, settings = edit.tree.settings): Promise<void> {
  const stored = edit.tree.nodeCount === 0 ? null : (await edit.require(edit.rootId)).node;
  const root =
    stored ?? blankNode(edit, edit.rootId, edit.schema.defaultTypeIn(edit.ref, 'root').key);
  const missing = settings.locales.filter((at) => !(at in root.translations));
  if (missing.length === 0) return;
  const { name: title } = settings;
  const version = {
    type: root.type,
    checkedAs: '',
    title,
    slug: deriveSlug(title),
    fields: {},
    references: {},
  };
  const published = transition(blankTranslation(edit, version), 'publish', edit.now);
  const added = Object.fromEntries(missing.map((locale) => [locale, published]));
  const translations = { ...root.translations, ...added };
  edit.put(stored, { ...root, edits: root.edits + 1, translations }, 'publish');
}

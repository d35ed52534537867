import { isDeepStrictEqual } from 'node:util';
import { InvalidInput, type JsonObject, type NodeChanges, Problem } from '#contracts';
import { checkFields, checkType } from '#schema';
import type { NodeDoc, TranslationDoc } from '../store/documents.js';
import type { TreeEdit } from '../store/tree-edit.js';
import { isInTrash } from '../store/tree-snapshot.js';
import { transition } from '../workflow/transitions.js';
import { requireWithinSize } from './node-size.js';

/** The node after a save, which changes the members that it names and never the live version. */
export async function withChanges(
  edit: TreeEdit,
  node: NodeDoc,
  locale: string,
  changes: NodeChanges,
): Promise<NodeDoc> {
  const edits = node.edits + 1;
  const shared = {
    type: changes.type ?? node.type,
    key: changes.key === undefined ? node.key : (changes.key ?? undefined),
    visible: changes.visible ?? node.visible,
    tags: changes.tags ? [...new Set(changes.tags)] : node.tags,
    attributes: merged(node.attributes, changes.attributes),
  };
  if (shared.type !== node.type) checkType(shared.type);
  if (shared.key !== undefined && shared.key !== node.key) await requireFreeKey(edit, shared.key);

  const changed: NodeDoc = { ...node, ...shared, edits };
  const { type, key, visible, tags, attributes } = node;
  if (!isDeepStrictEqual(shared, { type, key, visible, tags, attributes })) {
    changed.sharedEditedAt = edits;
  }
  if ([changes.title, changes.slug, changes.fields].some((member) => member !== undefined)) {
    const translation = await savedTranslation(edit, changed, locale, changes);
    changed.translations = { ...node.translations, [locale]: translation };
  }
  requireWithinSize(changed, 'working', edit.limits);
  return changed;
}

export function merged(stored: JsonObject, changes: JsonObject = {}): JsonObject {
  const members = Object.entries({ ...stored, ...changes });
  return Object.fromEntries(members.filter(([, value]) => value !== null && value !== undefined));
}

async function savedTranslation(
  edit: TreeEdit,
  node: NodeDoc,
  locale: string,
  changes: NodeChanges,
): Promise<TranslationDoc> {
  const stored = node.translations[locale];
  const saved = stored && transition(stored, 'save', edit.now);
  const title = changes.title ?? stored?.working.title;
  if (title === undefined)
    throw InvalidInput.at('title', `Is needed for the first save in ${locale}`);
  const fields = merged(stored?.working.fields ?? {}, checkFields(node.type, changes.fields ?? {}));

  // A new title keeps the slug: a URL changes only when someone asks for that.
  let slug = changes.slug === undefined ? stored?.working.slug : changes.slug;
  if (!slug) slug = await edit.slugs.derive(node, locale, title);
  else if (slug !== stored?.working.slug) await edit.slugs.requireFree(node, locale, slug);

  return {
    ...(saved ?? { status: 'draft', live: null, publishedAt: null, formerUrls: [] }),
    working: { title, slug, fields },
    changedAt: edit.now,
    changedBy: edit.actor,
    editedAt: node.edits,
  };
}

async function requireFreeKey(edit: TreeEdit, key: string): Promise<void> {
  const node = await edit.byKey(key);
  if (!node) return;
  const trashed = isInTrash({ node, ancestors: await edit.ancestorsOf(node) });
  const message = `"${key}" is taken by the node ${node._id}${trashed ? ', which is in the trash' : ''}`;
  throw new Problem(409, 'key-taken', `The key ${message}.`, {
    errors: [{ path: 'key', message }],
  });
}

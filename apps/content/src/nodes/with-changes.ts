import { isDeepStrictEqual } from 'node:util';
import { type JsonObject, type NodeChanges, Problem, type Version } from '#contracts';
import { checkedContent } from '../fields/checked-content.js';
import { requireRetypable } from '../fields/node-type.js';
import { withLocatorAsSlug } from '../fields/resource-locator.js';
import { sharedNames, withSavedShared, withoutFields } from '../fields/shared-fields.js';
import { keepFileIntact } from '../media/keep-file.js';
import { requireOn, withoutUnapprovedSchedules } from '../rights/on-node.js';
import type { NodeDoc, TranslationDoc } from '../store/documents.js';
import type { TreeEdit } from '../store/tree-edit.js';
import { isInTrash } from '../store/tree-snapshot.js';
import { transition } from '../workflow/transitions.js';
import { blankTranslation } from './new-node.js';
import { requireWithinSize } from './node-size.js';

/**
 * The node after a save, which changes the members that it names and never the live version.
 * With `replacing`, the fields are that version's rather than the stored ones.
 */
export async function withChanges(
  edit: TreeEdit,
  node: NodeDoc,
  locale: string,
  given: NodeChanges,
  replacing?: Version,
): Promise<NodeDoc> {
  requireOn(edit, node, node.edits === 0 ? 'add' : 'edit', [locale]);
  const changes = withLocatorAsSlug(edit.typeOf(given.type ?? node.type), given);
  keepFileIntact(edit, node, changes);
  const edits = node.edits + 1;
  const shared = {
    type: changes.type ?? node.type,
    key: changes.key === undefined ? node.key : (changes.key ?? undefined),
    visible: changes.visible ?? node.visible,
    tags: changes.tags ? [...new Set(changes.tags)] : node.tags,
    attributes: merged(node.attributes, changes.attributes),
  };
  const retyped = shared.type !== node.type;
  if (retyped) await requireRetypable(edit, node, shared.type);
  if (shared.key !== undefined && shared.key !== node.key) await requireFreeKey(edit, shared.key);

  let changed: NodeDoc = { ...node, ...shared, edits };
  const { type, key, visible, tags, attributes } = node;
  if (!isDeepStrictEqual(shared, { type, key, visible, tags, attributes })) {
    changed.sharedEditedAt = edits;
  }
  const named = [changes.title, changes.slug, changes.fields].some(
    (member) => member !== undefined,
  );
  if (named || retyped || node.edits === 0) {
    const translation = await savedTranslation(edit, changed, locale, changes, replacing);
    changed.translations = { ...node.translations, [locale]: translation };
    changed = withSavedShared(edit, changed, locale, Object.keys(changes.fields ?? {}));
  }
  requireWithinSize(changed, 'working', edit.limits);
  return withoutUnapprovedSchedules(edit, node, changed);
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
  replacing: Version | undefined,
): Promise<TranslationDoc> {
  const stored = node.translations[locale];
  const saved = stored && transition(stored, 'save', edit.now);
  const content = await checkedContent(edit, node, locale, changes, replacing);

  // A new title keeps the slug: a URL changes only when someone asks for that.
  let slug = changes.slug === undefined ? stored?.working.slug : changes.slug;
  if (!slug) slug = await edit.slugs.derive(node, locale, content.title);
  else if (slug !== stored?.working.slug) await edit.slugs.requireFree(node, locale, slug);

  const working = { ...content, slug };
  const wording = ({ title, fields }: Version): unknown => [
    title,
    withoutFields(fields, sharedNames(edit.typeOf(node.type))),
  ];
  const same = stored && isDeepStrictEqual(wording(stored.working), wording(working));
  return {
    ...(saved ?? blankTranslation(edit, working)),
    working,
    editedAt: node.edits,
    savedAt: node.edits,
    rewordedAt: same ? stored.rewordedAt : node.edits,
  };
}

export async function requireFreeKey(edit: TreeEdit, key: string): Promise<void> {
  const node = await edit.byKey(key);
  if (!node) return;
  const trashed = isInTrash({ node, ancestors: await edit.ancestorsOf(node) });
  const message = `"${key}" is taken by the node ${node._id}${trashed ? ', which is in the trash' : ''}`;
  throw new Problem(409, 'key-taken', `The key ${message}.`, {
    errors: [{ path: 'key', message }],
  });
}

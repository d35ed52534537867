import { InvalidInput, type JsonObject, type NodeChanges, type Version } from '#contracts';
import { type ContentType, type SaveContext, checkFields, signatureOf } from '#schema';
import { checkLink } from '../references/links.js';
import { locateReferences } from '../references/locate-references.js';
import type { NodeDoc } from '../store/documents.js';
import type { TreeEdit } from '../store/tree-edit.js';
import { requireType } from './node-type.js';
import { sharedNames, withPresentSharedValues } from './shared-fields.js';

export type Content = Omit<Version, 'slug'>;

/** What a save makes of a working copy. With `replacing`, it starts from that version instead. */
export async function checkedContent(
  edit: TreeEdit,
  node: NodeDoc,
  locale: string,
  changes: NodeChanges,
  replacing?: Version,
): Promise<Content> {
  const type = requireType(edit, node.type);
  const stored = node.translations[locale]?.working;
  const origin = replacing ?? stored;
  const blank = { type: type.key, checkedAs: '', title: '', slug: '', fields: {}, references: {} };
  const base = withPresentSharedValues(type, node, locale, origin ?? blank).fields;
  // A shared value that another locale has cleared must not come back as a default.
  const isTranslation = !origin && Object.keys(node.translations).length > 0;
  const cleared = isTranslation ? sharedNames(type).filter((name) => !(name in base)) : [];

  // Values that were checked as another type are checked again.
  const recheck = origin !== undefined && origin.type !== type.key;
  const declared = new Set(type.properties.map(({ name }) => name));
  const kept = Object.entries(base).filter(([name]) => !recheck || !declared.has(name));
  const again = recheck ? Object.entries(base).filter(([name]) => declared.has(name)) : [];
  const given = {
    ...Object.fromEntries(cleared.map((name) => [name, null])),
    ...Object.fromEntries(again),
    ...changes.fields,
  };

  const title = titleOf(edit, type, changes, { ...base, ...given }, stored);
  const context = { ...contextOf(edit, title, locale), isFirstSave: !origin };
  const fields = checkFields(type, given, Object.fromEntries(kept), context);
  const earlier = Object.values(node.translations).map(({ working }) => working);
  const references = await locateReferences(
    edit,
    type,
    fields,
    replacing ? [replacing, ...earlier] : earlier,
  );
  const content = { type: type.key, checkedAs: signatureOf(type), title, fields, references };
  await checkLink(edit, node, content);
  return content;
}

/** A collection's entry can be titled by its fields, and a block by its type. */
function titleOf(
  edit: TreeEdit,
  type: ContentType,
  changes: NodeChanges,
  fields: JsonObject,
  stored: Version | undefined,
): string {
  if (changes.title !== undefined) return changes.title;
  const names = edit.schema.collections.get(edit.tree._id)?.titleFields ?? [];
  const joined = (from: JsonObject, members: string[]): string =>
    members
      .flatMap((name) => (typeof from[name] === 'string' ? [from[name].trim()] : []))
      .join(' ')
      .trim()
      .slice(0, 2000)
      .toWellFormed();
  const followsFields = !stored || stored.title === joined(stored.fields, names);
  const title =
    joined(changes.fields ?? {}, ['title']) ||
    (followsFields && joined(fields, names)) ||
    stored?.title;
  if (title) return title;
  if (edit.ref.kind === 'site' && !type.reachable) return Object.values(type.title)[0] ?? type.key;
  throw InvalidInput.at('title', 'Is needed for the first save in a locale');
}

/** The type may have gained a mandatory field since the save. */
export function requirePublishable(edit: TreeEdit, node: NodeDoc, locale: string): void {
  const working = node.translations[locale]?.working;
  const type = working && edit.typeOf(working.type);
  if (!working || !type) return;
  checkFields(type, {}, working.fields, contextOf(edit, working.title, locale));
}

function contextOf(edit: TreeEdit, title: string, locale: string): SaveContext {
  return { title, locale, tree: edit.tree._id, user: edit.actor, isFirstSave: false };
}

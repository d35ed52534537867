import { InvalidInput, type JsonObject, type NodeChanges, type Version } from '#contracts';
import { type ContentType, type SaveContext, checkFields } from '#schema';
import { checkLink } from '../references/links.js';
import { locateReferences } from '../references/locate-references.js';
import type { NodeDoc } from '../store/documents.js';
import type { TreeEdit } from '../store/tree-edit.js';
import { requireType } from './node-type.js';
import { splitFields } from './shared-fields.js';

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
  const sibling = Object.values(node.translations).find(
    ({ working }) => working.type === type.key,
  )?.working;
  const inherited = sibling ? splitFields(type, sibling.fields).shared : {};
  const origin = replacing ?? stored;
  const base = origin?.fields ?? inherited;

  // Values that were checked as another type are checked again.
  const recheck = origin !== undefined && origin.type !== type.key;
  const declared = new Set(type.properties.map(({ name }) => name));
  const kept = Object.entries(base).filter(([name]) => !recheck || !declared.has(name));
  const again = recheck ? Object.entries(base).filter(([name]) => declared.has(name)) : [];
  const given = { ...Object.fromEntries(again), ...changes.fields };

  const title = titleOf(edit, type, changes, { ...base, ...given }, stored);
  const context = { ...contextOf(edit, title, locale), isFirstSave: !origin };
  const fields = checkFields(type, given, Object.fromEntries(kept), context);
  // A reference that was there may dangle: that must not keep the node from being saved.
  const versions = [replacing, ...Object.values(node.translations).map(({ working }) => working)];
  const known = Object.fromEntries(
    versions.flatMap((version) => Object.entries(version?.references ?? {})),
  );
  const references = await locateReferences(edit, type, fields, known);
  const content = { type: type.key, title, fields, references };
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

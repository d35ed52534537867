import { isDeepStrictEqual } from 'node:util';
import { Problem, type Version } from '#contracts';
import { under } from '../move/make-room.js';
import { requireMovable } from '../move/move-node.js';
import { blankChild } from '../nodes/new-node.js';
import { saveNode } from '../nodes/save-node.js';
import { merged } from '../nodes/with-changes.js';
import { deriveSlug } from '../slugs/derive-slug.js';
import { slugKey } from '../slugs/url-history.js';
import type { NodeDoc } from '../store/documents.js';
import type { TreeEdit } from '../store/tree-edit.js';
import { type Located, isInTrash } from '../store/tree-snapshot.js';
import type { ImportRow } from './check-file.js';

export interface Importing {
  locale: string;
  publish: boolean;
}

/** `skipped`: an editor has archived the row's node, or put it or its parent in the trash. */
export type Outcome = 'created' | 'updated' | 'moved' | 'unchanged' | 'skipped';

/** Rows go by their id, so importing a file again changes only what was edited in it. */
export async function importRows(
  edit: TreeEdit,
  rows: readonly ImportRow[],
  importing: Importing,
): Promise<Outcome[]> {
  await preload(edit, rows, importing.locale);
  const outcomes: Outcome[] = [];
  for (const row of rows) {
    try {
      outcomes.push(await importRow(edit, row, importing));
    } catch (error) {
      throw error instanceof Problem ? error.at(row.where) : error;
    }
  }
  return outcomes;
}

async function preload(edit: TreeEdit, rows: readonly ImportRow[], locale: string): Promise<void> {
  await edit.preload([...new Set(rows.flatMap(({ key, parentKey }) => [key, parentKey ?? key]))]);
  const slugs: string[] = [];
  for (const { parentKey, changes } of rows) {
    const parentId = parentKey === null ? edit.rootId : (await edit.byKey(parentKey))?._id;
    if (parentId) slugs.push(slugKey(parentId, locale, changes.slug ?? deriveSlug(changes.title)));
  }
  await edit.slugs.preload(slugs);
}

async function importRow(
  edit: TreeEdit,
  { key, parentKey, changes }: ImportRow,
  { locale, publish }: Importing,
): Promise<Outcome> {
  const locate = async (node: NodeDoc | null): Promise<Located | null> =>
    node && { node, ancestors: await edit.ancestorsOf(node) };
  const parent = await (parentKey === null
    ? edit.find(edit.rootId)
    : locate(await edit.byKey(parentKey)));
  const stored = await locate(await edit.byKey(key));
  if (!parent || isInTrash(parent) || (stored && isInTrash(stored))) return 'skipped';

  const saving = { locale, action: publish ? 'publish' : 'draft' } as const;
  if (!stored) {
    await saveNode(edit, null, await blankChild(edit, parent, changes.type), changes, saving);
    return 'created';
  }

  const stays = stored.node.parentId === parent.node._id;
  const node = stays ? stored.node : await reparent(edit, stored.node, parent);
  const translation = node.translations[locale];
  if (translation?.status === 'archived') return stays ? 'skipped' : 'moved';

  const matches = (version: Version | null | undefined): boolean =>
    version?.title === changes.title &&
    version.slug === (changes.slug ?? version.slug) &&
    isDeepStrictEqual(version.fields, merged(version.fields, changes.fields));
  const current =
    (publish ? matches(translation?.live) : matches(translation?.working)) &&
    node.type === (changes.type ?? node.type) &&
    node.visible === (changes.visible ?? node.visible) &&
    isDeepStrictEqual(node.attributes, merged(node.attributes, changes.attributes));
  if (!current) await saveNode(edit, node, node, changes, saving);
  if (!stays) return 'moved';
  return current ? 'unchanged' : 'updated';
}

async function reparent(edit: TreeEdit, node: NodeDoc, parent: Located): Promise<NodeDoc> {
  requireMovable(node, parent);
  const moved = await edit.slugs.allFitted(await under(edit, node, parent));
  const position = await edit.positions.atEnd(parent.node._id);
  return edit.put(node, { ...moved, position, edits: node.edits + 1 }, 'move');
}

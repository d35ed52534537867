import { isDeepStrictEqual } from 'node:util';
import { Problem, type Version } from '#contracts';
import { under } from '../move/make-room.js';
import { requireMovable } from '../move/move-node.js';
import { blankChild } from '../nodes/new-node.js';
import { saveNode } from '../nodes/save-node.js';
import { merged } from '../nodes/with-changes.js';
import { requireMayMove } from '../rights/branch-actions.js';
import { requireOn } from '../rights/on-node.js';
import { deriveSlug } from '../slugs/derive-slug.js';
import { slugKey } from '../slugs/url-history.js';
import type { NodeDoc, TranslationDoc } from '../store/documents.js';
import type { TreeEdit } from '../store/tree-edit.js';
import { type Located, isInTrash } from '../store/tree-snapshot.js';
import type { ImportRow } from './check-file.js';

export interface Importing {
  locale: string;
  publish: boolean;
}

/** `skipped`: an editor has deleted or withdrawn the row's node, or has a draft of it. */
export type Outcome = 'created' | 'updated' | 'moved' | 'unchanged' | 'skipped';

/** Rows go by their id, so importing a file again changes only what was edited in it. */
export async function importRows(
  edit: TreeEdit,
  rows: readonly ImportRow[],
  importing: Importing,
): Promise<Outcome[]> {
  edit.isImport = true;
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
    requireOn(edit, parent.node, 'add', [locale]);
    await saveNode(edit, null, await blankChild(edit, parent, changes.type), changes, saving);
    return 'created';
  }

  // Else the report would tell whether a guess at its text was right.
  requireOn(edit, stored.node, 'view', [locale]);
  const stays = stored.node.parentId === parent.node._id;
  const node = stays ? stored.node : await reparent(edit, stored.node, parent);
  const translation = node.translations[locale];
  const { visible, tags, attributes } = changes;
  const sameShared =
    isDeepStrictEqual(node.tags, tags ?? node.tags) &&
    node.visible === (visible ?? node.visible) &&
    isDeepStrictEqual(node.attributes, merged(node.attributes, attributes));
  const sameText = says(publish ? translation?.live : translation?.working, changes);
  const skipped = !sameText && translation !== undefined && isInEditorsHands(translation);

  if (!sameText && !skipped) await saveNode(edit, node, node, changes, saving);
  else if (!sameShared)
    await saveNode(edit, node, node, { visible, tags, attributes }, { locale, action: 'draft' });
  if (!stays) return 'moved';
  if (skipped) return 'skipped';
  return sameText && sameShared ? 'unchanged' : 'updated';
}

function says(version: Version | null | undefined, row: ImportRow['changes']): boolean {
  return (
    version?.title === row.title &&
    version.slug === (row.slug ?? version.slug) &&
    version.type === (row.type ?? version.type) &&
    isDeepStrictEqual(version.fields, merged(version.fields, row.fields))
  );
}

/** An import must neither overwrite nor publish an editor's draft, nor bring back what one withdrew. */
function isInEditorsHands({ status, live, publishedAt, imported }: TranslationDoc): boolean {
  if (status !== 'draft') return status !== 'published';
  return !imported || (publishedAt !== null && !live);
}

async function reparent(edit: TreeEdit, node: NodeDoc, parent: Located): Promise<NodeDoc> {
  await requireMayMove(edit, node, parent.node);
  requireMovable(node, parent);
  const moved = await edit.slugs.allFitted(await under(edit, node, parent));
  const position = await edit.positions.atEnd(parent.node._id);
  return edit.put(node, { ...moved, position, edits: node.edits + 1 }, 'move');
}

import { isDeepStrictEqual } from 'node:util';
import {
  type ImportOutcome,
  type NodeChanges,
  type Version,
  nodeChanges,
  parseInput,
} from '#contracts';
import { type ContentType, adoptFields } from '#schema';
import type { Conventions, RowCells } from '#tree-file';
import { defaultChildType, isReachable, requireType } from '../../fields/node-type.js';
import { checkedContent } from '../../fields/checked-content.js';
import { withLocatorAsSlug } from '../../fields/resource-locator.js';
import { blankChild, blankNode } from '../../nodes/new-node.js';
import { saveNode } from '../../nodes/save-node.js';
import { merged } from '../../nodes/with-changes.js';
import { requireOn } from '../../rights/on-node.js';
import type { NodeDoc } from '../../store/documents.js';
import type { TreeEdit } from '../../store/tree-edit.js';
import { type Located, isInTrash } from '../../store/tree-snapshot.js';
import { isInEditorsHands } from '../plan.js';
import { reparent } from '../reparent.js';
import { sortCells } from './cells.js';

export interface ImportRow {
  key: string;
  /** Null for a top row. */
  parentKey: string | null;
  title: string;
  cells: RowCells;
  bytes: number;
}

export interface Importing {
  locale: string;
  publish: boolean;
  /** The parent of the top rows. */
  topId: string;
  /** A flat list says nothing of parents, so what exists stays where it is. */
  moves: boolean;
  /** Whether a title that is the row's id only stands in for an empty cell. */
  hasIds: boolean;
  conventions: Conventions;
}

/** By its key or, as in an export of nodes that have none, by its id. Both are preloaded. */
export async function locateRow(edit: TreeEdit, key: string): Promise<Located | null> {
  const node = (await edit.byKey(key)) ?? edit.loaded(key);
  return node ? { node, ancestors: await edit.ancestorsOf(node) } : null;
}

/** Rows go by their id, so importing a file again changes only what was edited in it. */
export async function importRow(
  edit: TreeEdit,
  row: ImportRow,
  importing: Importing,
  isForeseen = false,
): Promise<ImportOutcome> {
  const { key, parentKey, title, cells } = row;
  const { locale, publish } = importing;
  const parent = await (parentKey === null
    ? edit.find(importing.topId)
    : locateRow(edit, parentKey));
  const stored = await locateRow(edit, key);
  if (!parent || isInTrash(parent) || (stored && isInTrash(stored))) return 'skipped';

  const saving = { locale, action: publish ? 'publish' : 'draft' } as const;
  // Else the report would tell whether a guess at its text was right.
  if (stored) requireOn(edit, stored.node, 'view', [locale]);
  else requireOn(edit, parent.node, 'add', [locale]);
  const type = requireType(
    edit,
    cells.type ?? stored?.node.type ?? defaultChildType(edit, parent.node),
  );
  const { slug, visible } = cells;
  const { fields, attributes, tags } = sortCells(cells, type, importing.conventions);
  const changes = parseInput(nodeChanges, {
    key,
    title,
    slug,
    type: cells.type,
    visible,
    fields,
    attributes,
    tags,
  });
  if (!stored) {
    const blank = await blankChild(edit, parent, type.key);
    // Below a new parent, only its own content can stand in its way.
    if (isForeseen && edit.isNew(parent.node._id))
      await checkedContent(edit, blank, locale, withLocatorAsSlug(type, changes));
    else await saveNode(edit, null, blank, changes, saving);
    return 'created';
  }

  const stays = !importing.moves || stored.node.parentId === parent.node._id;
  const node = stays ? stored.node : await reparent(edit, stored.node, parent);
  const isUntitled = importing.hasIds && title === key;
  const outcome = await update(
    edit,
    node,
    type,
    { ...changes, key: undefined },
    isUntitled,
    saving,
  );
  return stays ? outcome : 'moved';
}

async function update(
  edit: TreeEdit,
  node: NodeDoc,
  type: ContentType,
  given: NodeChanges,
  isUntitled: boolean,
  saving: { locale: string; action: 'publish' | 'draft' },
): Promise<ImportOutcome> {
  const { locale, action } = saving;
  const translation = node.translations[locale];
  const changes = isUntitled && translation ? { ...given, title: undefined } : given;
  const { visible, tags, attributes, slug, fields = {} } = changes;
  const sameShared =
    isDeepStrictEqual(node.tags, tags ?? node.tags) &&
    node.visible === (visible ?? node.visible) &&
    isDeepStrictEqual(node.attributes, merged(node.attributes, attributes));
  const sameText = translation
    ? says(action === 'publish' ? translation.live : translation.working, changes, type)
    : isUntitled && slug === undefined && Object.keys(fields).length === 0;
  const skipped = !sameText && translation !== undefined && isInEditorsHands(translation);

  if (!sameText && !skipped) await saveNode(edit, node, node, changes, saving);
  else if (!sameShared)
    await saveNode(edit, node, node, { visible, tags, attributes }, { locale, action: 'draft' });
  if (skipped) return 'skipped';
  return sameText && sameShared ? 'unchanged' : 'updated';
}

function says(version: Version | null | undefined, row: NodeChanges, type: ContentType): boolean {
  if (!version) return false;
  const { title, slug, fields } = version;
  const holds = (given: NodeChanges['fields']): boolean =>
    isDeepStrictEqual(fields, merged(fields, given));
  return (
    title === (row.title ?? title) &&
    slug === (row.slug ?? slug) &&
    version.type === (row.type ?? version.type) &&
    // What is stored has been sanitized.
    (holds(row.fields) || holds(adoptFields(type, merged(fields, row.fields)).fields))
  );
}

export async function standIn(
  edit: TreeEdit,
  row: ImportRow,
  id: string,
  topId: string,
): Promise<void> {
  const parent = await (row.parentKey === null ? edit.find(topId) : locateRow(edit, row.parentKey));
  if (!parent || (await locateRow(edit, row.key))) return;
  const type =
    edit.typeOf(row.cells.type ?? '') ?? edit.typeOf(defaultChildType(edit, parent.node));
  if (!type || parent.ancestors.length + 1 >= edit.limits.depth) return;
  const blank = blankNode(edit, id, type.key, isReachable(edit, type));
  edit.put(null, { ...blank, parentId: parent.node._id, key: row.key }, 'copy');
}

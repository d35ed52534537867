import {
  ITEM_RELEASED,
  ITEM_STORED,
  type NodeAnswer,
  SCOPE_CLEARED,
  formatRevision,
} from '#contracts';
import { newEnvelope } from '#messaging';
import { localesOf } from '../rights/on-node.js';
import type { NodeDoc } from '../store/documents.js';
import type { TreeEdit } from '../store/tree-edit.js';

export const OWNER = 'content';

const FORM = [
  { name: 'parentId', type: 'single_page_selection', mandatory: false },
  { name: 'slug', type: 'text_line', mandatory: false },
];

export function trashStream(tree: string): string {
  return `trash:${tree}`;
}

/** The node's first translation in the order of the tree's locales. */
export function mainLocaleOf({ tree }: TreeEdit, node: NodeDoc): string {
  const own = Object.keys(node.translations);
  return tree.settings.locales.find((locale) => own.includes(locale)) ?? own[0] ?? '';
}

export function tellStored(edit: TreeEdit, node: NodeDoc): void {
  if (!node.trashItem || !node.deletedAt) return;
  const { _id: tree, settings } = edit.tree;
  const item = {
    id: node.trashItem.id,
    resourceKey: settings.kind === 'site' ? 'pages' : tree,
    resourceId: node._id,
    title: node.translations[mainLocaleOf(edit, node)]?.working.title ?? '',
    tree,
    deletedAt: node.deletedAt,
    deletedBy: node.trashItem.by,
    form: FORM,
  };
  const place = {
    locales: localesOf(edit, node),
    revision: edit.tree.revision,
    guarded: node.trashItem.guarded ?? false,
  };
  const data = { stream: trashStream(tree), item, owner: OWNER, scope: edit.rootId, node: place };
  edit.tellTrash({ ...newEnvelope(OWNER, item.id), type: ITEM_STORED, data });
}

export function tellReleased(
  edit: TreeEdit,
  itemId: string,
  requestId: string | null,
  restored: NodeAnswer | null,
): void {
  const { _id: tree, revision } = edit.tree;
  const data = {
    stream: trashStream(tree),
    itemId,
    requestId,
    restored,
    revision: formatRevision({ tree, revision }),
  };
  edit.tellTrash({ ...newEnvelope(OWNER, itemId), type: ITEM_RELEASED, data });
}

export function tellTreeGone(edit: TreeEdit): void {
  const data = { stream: trashStream(edit.tree._id), scope: edit.rootId };
  edit.tellTrash({ ...newEnvelope(OWNER, edit.rootId), type: SCOPE_CLEARED, data });
}

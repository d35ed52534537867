import { Forbidden, type Permission, localeChain } from '#contracts';
import type { NodeDoc } from '../store/documents.js';
import type { TreeSnapshot } from '../store/tree-snapshot.js';
import { requireMayAdd, requireMayWiden, requireOnBranch, within } from './on-branch.js';
import { can, requireOn } from './on-node.js';

export async function requireMayMove(
  tree: TreeSnapshot,
  node: NodeDoc,
  parent: NodeDoc,
): Promise<void> {
  // A new order among siblings changes nothing for those below.
  if (parent._id === node.parentId && !node.deletedAt) return requireOn(tree, node, 'edit');
  const branch = { top: node, pages: true };
  await requireOnBranch(tree, branch, 'edit');
  await requireMayAdd(tree, branch, parent);
  requireMayWiden(tree, node, parent, 'move');
  if (!node.deletedAt) await requireMayUncover(tree, node, parent);
}

/** A published node below an unpublished one goes live by leaving it. */
async function requireMayUncover(
  tree: TreeSnapshot,
  node: NodeDoc,
  parent: NodeDoc,
): Promise<void> {
  const { locales, fallbacks } = tree.tree.settings;
  const lacking = locales.filter((locale) => !can(tree, node, 'live', locale));
  if (lacking.length === 0) return;
  const [before, after] = [tree.lineageOf(node), [node._id, ...tree.lineageOf(parent)]];
  const projection = Object.fromEntries(locales.map((at) => [`translations.${at}.live.slug`, 1]));
  const found = await tree.store.nodes
    .find({ _id: { $in: [...before, ...after] } }, { session: tree.session, projection })
    .toArray();
  const translationsOf = new Map(found.map(({ _id, translations }) => [_id, translations]));
  const isLive = (lineage: string[], locale: string): boolean =>
    lineage.every((id) =>
      localeChain(fallbacks, locale).some((at) => translationsOf.get(id)?.[at]?.live),
    );
  requireOn(
    tree,
    node,
    'live',
    lacking.filter((at) => isLive(after, at) && !isLive(before, at)),
  );
}

/** Unpublishing and archiving take the whole branch offline. */
export async function requireMayWithdraw(
  tree: TreeSnapshot,
  node: NodeDoc,
  permission: Permission,
  locale: string,
): Promise<void> {
  const marked = await within(tree, { top: node, pages: true }, tree.rights.marks(locale));
  if (marked.some((place) => !can(tree, place, permission, locale)))
    throw Forbidden.lacking(permission, `in ${locale} on a node below ${node._id}`);
}

export async function requireMayCopy(
  tree: TreeSnapshot,
  node: NodeDoc,
  parent: NodeDoc,
  pages: boolean,
): Promise<void> {
  if (tree.rights.areUnlimited) return;
  const branch = { top: node, pages };
  await requireOnBranch(tree, branch, 'view');
  await requireMayAdd(tree, branch, parent);
  const marked = tree.principal.policy.protectedNodesIn(tree.tree._id);
  for (const place of [node, ...(await within(tree, branch, marked))])
    requireMayWiden(tree, place, parent, 'copy');
}

export function requireMayDelete(tree: TreeSnapshot, node: NodeDoc): Promise<void> {
  return requireOnBranch(tree, { top: node, pages: true }, 'delete');
}

export function requireMaySeeTrashed(tree: TreeSnapshot, node: NodeDoc): void {
  if (node.trashItem?.guarded && !tree.rights.areUnlimited)
    throw new Forbidden('What protected the node has been removed, so it takes an administrator.');
  requireOn(tree, node, 'view');
}

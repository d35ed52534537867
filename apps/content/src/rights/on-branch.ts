import { type Position, widens } from '#access';
import { Forbidden, type Permission } from '#contracts';
import type { Place } from '../store/documents.js';
import type { TreeSnapshot } from '../store/tree-snapshot.js';
import { localesOf, requireOn } from './on-node.js';

// Rights can differ from the parent's only at a node with entries, so a branch is checked by
// looking where those nodes are, and not by walking it.

export interface Branch {
  top: Place;
  /** False for the top and its blocks alone. */
  pages: boolean;
}

/** Those of the nodes that are in the branch, below its top and not in the trash on their own. */
export async function within(
  tree: TreeSnapshot,
  { top, pages }: Branch,
  ids: Iterable<string>,
): Promise<Place[]> {
  if (top.childCount === 0) return [];
  return (await tree.placesOf([...ids])).filter((place) => {
    const path = tree.pathOf(place);
    const depth = path.findIndex(({ _id }) => _id === top._id);
    const belongs = ({ deletedAt, reachable }: Place): boolean =>
      deletedAt === null && (pages || !reachable);
    return depth > 0 && path.slice(0, depth).every(belongs);
  });
}

/** On every node of the branch, in each locale that it has. */
export async function requireOnBranch(
  tree: TreeSnapshot,
  branch: Branch,
  permission: Permission,
): Promise<void> {
  const { rights } = tree;
  if (rights.areUnlimited) return;
  requireOn(tree, branch.top, permission);
  const refuse = (locale: string): Forbidden =>
    Forbidden.lacking(permission, `in ${locale} on a node below ${branch.top._id}`);
  const lacking = (place: Place, locales: string[]): string | undefined =>
    locales.find((locale) => !rights.can(permission, tree.lineageOf(place), locale));

  const marked = await within(tree, branch, rights.marks());
  for (const place of marked) {
    const locale = lacking(place, localesOf(tree, place));
    if (locale !== undefined) throw refuse(locale);
  }
  if (![branch.top, ...marked].some((place) => lacking(place, tree.tree.settings.locales))) return;
  // Some locale is not the user's, and only the nodes themselves say whether they have it.
  for await (const place of descendantsOf(tree, branch)) {
    const locale = lacking(place, localesOf(tree, place));
    if (locale !== undefined) throw refuse(locale);
  }
}

/** The parent must take the branch in each locale that the branch has. */
export async function requireMayAdd(
  tree: TreeSnapshot,
  branch: Branch,
  parent: Place,
): Promise<void> {
  const { rights } = tree;
  if (rights.areUnlimited) return;
  requireOn(tree, parent, 'add', localesOf(tree, branch.top));
  const lineage = tree.lineageOf(parent);
  if (tree.tree.settings.locales.every((locale) => rights.can('add', lineage, locale))) return;
  for await (const place of descendantsOf(tree, branch))
    rights.require('add', lineage, localesOf(tree, place));
}

/** A move keeps the node's own entries and realms. A copy has none, and only inherits. */
export function requireMayWiden(
  tree: TreeSnapshot,
  node: Place,
  parent: Place,
  how: 'move' | 'copy',
): void {
  if (tree.rights.areUnlimited) return;
  const after = positionOf([
    how === 'move' ? node : { ...node, _id: 'copy' },
    ...tree.pathOf(parent),
  ]);
  const before = positionOf(tree.pathOf(node));
  if (!widens(tree.principal.policy, tree.tree._id, before, after)) return;
  if (localesOf(tree, node).every((at) => tree.rights.can('security', before.lineage, at))) return;
  throw new Forbidden(
    `There the node ${node._id} would be open to more people, which takes the permission "security" on it.`,
  );
}

function positionOf(path: Place[]): Position {
  return {
    lineage: path.map(({ _id }) => _id),
    blocks: path.findIndex(({ reachable }) => reachable),
  };
}

async function* descendantsOf(tree: TreeSnapshot, { top, pages }: Branch): AsyncGenerator<Place> {
  for (let level = [top]; level.length > 0;) {
    const children = await tree.childrenOf(level.filter(({ childCount }) => childCount > 0));
    level = children.filter(({ reachable }) => pages || !reachable);
    yield* level;
  }
}

import {
  type FieldError,
  InvalidInput,
  type PortableNode,
  REDIRECTS_TREE,
  SETTINGS_TREE,
  siteSettingsKey,
} from '#contracts';
import { HierarchyError, type TreeNode, buildForest, depthFirst } from '#hierarchy';
import type { Listed } from '#tree-file';
import { STEP_NODES } from '../../jobs/job-runner.js';
import { slugKey } from '../../slugs/url-history.js';
import type { TreeEdit } from '../../store/tree-edit.js';
import type { TreeSnapshot } from '../../store/tree-snapshot.js';
import { type Entry, type ImportPlan, type LeftOut, withinStep } from '../plan.js';
import type { Trial } from '../trial.js';
import { adoptNode } from './adopt-node.js';
import { ANY_ID, type Bundle } from './bundle.js';
import { type Home, OF_THE_SITE, homesOf } from './homes.js';
import type { RealmRequests } from './realm-requests.js';

export interface Destination {
  trial: Trial;
  tree: TreeSnapshot;
  /** Where the user wants the top nodes. */
  topId: string | undefined;
  leftOut: LeftOut;
  realms: RealmRequests;
}

interface Placed extends Home {
  at: number;
  /** Undefined leaves a node where it is, and puts a new one below the root. */
  parentId: string | undefined;
  previousId: string | undefined;
}

export async function planBundle(bundle: Bundle, destination: Destination): Promise<ImportPlan> {
  const { trial, tree: main, leftOut } = destination;
  const homes = await homesOf(bundle, trial, main, leftOut);
  const placed = place(bundle, homes, destination);
  const treeById = new Map([...homes.values()].map(({ id, tree }) => [id, tree]));
  const requests = await destination.realms.needed(bundle, homes, destination);

  function localized({ at, tree }: Placed): [PortableNode, number] {
    const json = JSON.stringify(bundle.nodeAt(at));
    const node = JSON.parse(json.replace(ANY_ID, (id) => homes.get(id)?.id ?? id)) as PortableNode;
    // Only fields and places refer to nodes.
    const { key, tags, attributes } = JSON.parse(json) as PortableNode;
    Object.assign(node, { key, tags, attributes });
    if (tree === SETTINGS_TREE) node.key = siteSettingsKey(main.rootId);
    for (const { working, live } of tree === REDIRECTS_TREE ? Object.values(node.translations) : [])
      for (const { fields } of live ? [working, live] : [working])
        if (fields.site === bundle.header.tree) fields.site = main.tree._id;
    return [node, 2 * json.length];
  }

  async function take(edit: TreeEdit, from: number): Promise<Entry[]> {
    const { _id: tree } = edit.tree;
    const ahead = placed.slice(from, from + STEP_NODES);
    const end = ahead.findIndex((each) => each.tree !== tree);
    const next = end < 0 ? ahead : ahead.slice(0, end);
    const nodes = await withinStep(
      edit,
      '_id',
      next.map(({ id }) => id),
      (n) => localized(next[n]!),
    );
    await preload(edit, next.slice(0, nodes.length), nodes);
    const isShared = tree !== main.tree._id && !OF_THE_SITE.includes(tree);
    const adopting = {
      treeById,
      leftOut,
      fitsSlugs: bundle.isForeign === true || tree !== main.tree._id,
      isShared: isShared && !bundle.isForeign,
    };
    return nodes.map((node, n) => {
      const { at, parentId, previousId } = next[n]!;
      return {
        where: bundle.listed[at]!.where,
        id: node.id,
        title: Object.values(node.translations)[0]?.working.title ?? '',
        apply: () => adoptNode(edit, node, { parentId, previousId }, adopting),
      };
    });
  }

  return {
    size: placed.length,
    treeOf: (at) => placed[at]!.tree,
    take,
    prepare: () => destination.realms.request(requests, main.principal),
  };
}

/** Depth first, tree by tree. The site's settings and redirects need the site, so they come last. */
function place(
  bundle: Bundle,
  homes: Map<string, Home>,
  { tree: main, topId }: Destination,
): Placed[] {
  const placed: Placed[] = [];
  const previous = new Map<string | undefined, string>();
  for (const { event, node } of depthFirst(forestOf(bundle))) {
    const home = homes.get(node.id);
    if (event === 'leave' || !home) continue;
    const { at, parentId: named } = node.row;
    const isMain = home.tree === main.tree._id;
    // With a parent for the top nodes, a whole tree's root is not imported.
    if (isMain && named === null && topId) continue;
    const isTop = isMain && (!node.parent || node.parent.row.parentId === null);
    const parentId = (isTop && topId) || homes.get(named ?? '')?.id;
    const isOrdered = isMain && node.parent !== null;
    placed.push({
      ...home,
      at,
      parentId,
      previousId: isOrdered ? previous.get(parentId) : undefined,
    });
    previous.set(parentId, home.id);
  }
  const trees = [...new Set(placed.map(({ tree }) => tree))];
  const rank = (tree: string): number =>
    OF_THE_SITE.includes(tree) ? 2 : Number(tree === main.tree._id);
  return trees
    .sort((a, b) => rank(a) - rank(b))
    .flatMap((key) => placed.filter(({ tree }) => tree === key));
}

function forestOf({ listed }: Bundle): TreeNode<Listed & { at: number }>[] {
  const ids = new Set(listed.map(({ id }) => id));
  try {
    return buildForest(
      listed.map((node, at) => ({ ...node, at })),
      { id: ({ id }) => id, parent: ({ parentId }) => (ids.has(parentId ?? '') ? parentId : null) },
    );
  } catch (error) {
    if (!(error instanceof HierarchyError)) throw error;
    const errors = error.problems.map(({ kind, index }): FieldError => ({
      path: listed[index]!.where,
      message: kind === 'cycle' ? 'it is among its own ancestors' : 'its id is used twice',
    }));
    throw new InvalidInput(errors);
  }
}

async function preload(edit: TreeEdit, placed: Placed[], nodes: PortableNode[]): Promise<void> {
  const ids = placed.flatMap(({ id, parentId = edit.rootId, previousId = id }) => [
    id,
    parentId,
    previousId,
  ]);
  await edit.preloadIds(ids);
  await edit.preload(nodes.flatMap(({ key }) => key ?? []));
  await edit.slugs.preload(
    nodes.flatMap(({ translations }, n) =>
      Object.entries(translations).map(([locale, { working }]) =>
        slugKey(placed[n]!.parentId ?? edit.rootId, locale, working.slug),
      ),
    ),
  );
}

import {
  MEDIA_TREE,
  REDIRECTS_TREE,
  SETTINGS_TREE,
  normalizedPath,
  siteSettingsKey,
} from '#contracts';
import { rulesIn } from '../../redirects/rules.js';
import type { TreeSnapshot } from '../../store/tree-snapshot.js';
import type { LeftOut } from '../plan.js';
import type { Trial } from '../trial.js';
import { type Bundle, derivedId } from './bundle.js';

/** Where a node of a bundle is, or will be, on this platform. */
export interface Home {
  tree: string;
  id: string;
  exists: boolean;
}

interface Sought {
  tree: string;
  id: string;
  key: string | null;
  isRoot: boolean;
  /** Its number in the bundle, unless it is only referred to. */
  at?: number;
}

const RUN = 2000;

/** Their nodes are the site's own, so a copy of the site needs a copy of each. */
export const OF_THE_SITE = [REDIRECTS_TREE, SETTINGS_TREE];

/** By the id in the file. A node is known by its id, else by its key. Those with no place are missing. */
export async function homesOf(
  bundle: Bundle,
  trial: Trial,
  main: TreeSnapshot,
  leftOut: LeftOut,
): Promise<Map<string, Home>> {
  const byTree = new Map<string, Sought[]>();
  const listed = bundle.listed.map((node, at) => ({ ...node, isRoot: node.parentId === null, at }));
  for (const node of [...bundle.outside, ...listed])
    if (!byTree.get(node.tree)?.push(node)) byTree.set(node.tree, [node]);

  const homes = new Map<string, Home>();
  for (const [key, all] of byTree) {
    const tree = key === bundle.header.tree ? main : await trial.find(key);
    for (const { id, at } of tree ? [] : all)
      if (at !== undefined) leftOut.add(`entries of "${key}"`, 'there is no such tree here', id);
    if (!tree) continue;
    const twins =
      key === REDIRECTS_TREE && tree !== main ? await redirectsOf(tree, main) : undefined;
    for (let from = 0; from < all.length; from += RUN) {
      const run = all.slice(from, from + RUN);
      for (const [id, home] of await findHomes(bundle, run, tree, main, twins)) homes.set(id, home);
    }
  }
  for (const { id, tree, at } of listed) {
    if (tree !== MEDIA_TREE || homes.get(id)?.exists || bundle.nodeAt(at).type !== 'file') continue;
    homes.delete(id);
    leftOut.add('media', 'their bytes are not here, which only the command line uploads', id);
  }
  return homes;
}

async function redirectsOf(tree: TreeSnapshot, site: TreeSnapshot): Promise<Map<string, string>> {
  const rules = (await rulesIn(tree)).filter((rule) => rule.site === site.tree._id);
  return new Map(rules.map(({ source, id }) => [normalizedPath(source), id]));
}

async function findHomes(
  bundle: Bundle,
  run: Sought[],
  tree: TreeSnapshot,
  main: TreeSnapshot,
  twins: Map<string, string> | undefined,
): Promise<[string, Home][]> {
  const { store, session, rootId } = tree;
  const isOwn = tree === main || OF_THE_SITE.includes(tree.tree._id);
  // Events of one id must stay in one tree's stream.
  const keepsIds = !bundle.isForeign && (!isOwn || bundle.header.tree === main.tree._id);
  const copyOf = (id: string): string => derivedId([isOwn ? main.rootId : rootId, id], id);
  const keyOf = ({ key }: Sought): string | null =>
    tree.tree._id === SETTINGS_TREE ? siteSettingsKey(main.rootId) : key;

  const options = { session, projection: { rootId: 1, key: 1 }, batchSize: 2 * RUN };
  const ids = run.flatMap(({ id }) => [id, copyOf(id)]);
  const keys = run.flatMap((node) => keyOf(node) ?? []);
  const byId = await store.nodes.find({ _id: { $in: ids } }, options).toArray();
  const byKey = await store.nodes.find({ rootId, key: { $in: keys } }, options).toArray();
  const rootOf = new Map(byId.map((node) => [node._id, node.rootId]));
  const idOf = new Map(byKey.map((node) => [node.key, node._id]));

  return run.flatMap((node): [string, Home][] => {
    const { id, at, isRoot } = node;
    const mayBeSame = keepsIds || tree === main || at === undefined;
    const own = [...(mayBeSame ? [id] : []), copyOf(id)].find(
      (each) => rootOf.get(each) === rootId,
    );
    const twin = (): string | undefined => {
      const [first] = Object.values(at === undefined ? {} : bundle.nodeAt(at).translations);
      return twins?.get(normalizedPath(String(first?.working.fields.source)));
    };
    const found = isRoot
      ? rootId
      : (own ?? idOf.get(keyOf(node) ?? undefined) ?? (twins && twin()));
    if (found === undefined && at === undefined) return [];
    const fresh = keepsIds && !rootOf.has(id) ? id : copyOf(id);
    return [[id, { tree: tree.tree._id, id: found ?? fresh, exists: found !== undefined }]];
  });
}

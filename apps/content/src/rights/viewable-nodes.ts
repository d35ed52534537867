import type { mongo } from 'mongoose';
import type { NodeDoc } from '../store/documents.js';
import type { TreeSnapshot } from '../store/tree-snapshot.js';

type Filter = mongo.Filter<NodeDoc>;

interface Verdict {
  /** The lineage, without the nodes that have no entries. */
  marks: string[];
  isViewable: boolean;
}

const IN_THE_TRASH: Verdict = { marks: [], isViewable: false };

/**
 * For a query on a whole tree, so that MongoDB itself pages and counts what the user may view. A
 * node without entries goes by its parent, so it is enough to decide for those that have children.
 */
export async function viewableNodes(tree: TreeSnapshot, locales: string[]): Promise<Filter> {
  const { rootId, rights } = tree;
  if (locales.every((locale) => rights.everywhere('view', locale))) return {};

  const marks = new Set([rootId, ...locales.flatMap((locale) => [...rights.marks(locale)])]);
  const parents = await parentsOf(tree, { rootId, childCount: { $gt: 0 } }, 'parents');
  const marked = await parentsOf(tree, { _id: { $in: [...marks] } }, '_id_');

  const verdicts = new Map<string, Verdict>();
  const verdictOf = (id: string | null | undefined): Verdict => {
    if (!id) return IN_THE_TRASH;
    let verdict = verdicts.get(id);
    if (verdict) return verdict;
    verdict = verdictOf(parents.get(id) ?? marked.get(id));
    if (marks.has(id)) {
      const lineage = [id, ...verdict.marks];
      verdict = {
        marks: lineage,
        isViewable: locales.every((at) => rights.can('view', lineage, at)),
      };
    }
    verdicts.set(id, verdict);
    return verdict;
  };
  const those = (nodes: Map<string, unknown>, viewable: boolean): string[] =>
    [...nodes.keys()].filter((id) => verdictOf(id).isViewable === viewable);

  const [open, shut] = [those(parents, true), those(parents, false)];
  const underShut = shut.length < open.length ? { $in: shut } : { $nin: open };
  // Negated, so that the planner does not try its indexes on thousands of values.
  return {
    $nor: [
      { _id: { $in: those(marked, false) } },
      { parentId: underShut, _id: { $nin: those(marked, true) } },
    ],
  };
}

/** The same for a few nodes that are named. */
export async function viewableAmong(
  tree: TreeSnapshot,
  ids: string[],
  locale: string,
): Promise<Filter> {
  if (tree.rights.areUnlimited) return {};
  const places = await tree.placesOf(ids);
  const viewable = places.filter((place) => tree.rights.can('view', tree.lineageOf(place), locale));
  return { _id: { $in: viewable.map(({ _id }) => _id) } };
}

/** The parent of each match. They come in groups, since the driver's cost is by the document. */
async function parentsOf(
  { store, session }: TreeSnapshot,
  filter: Filter,
  hint: string,
): Promise<Map<string, string | null>> {
  const groups = await store.nodes
    .aggregate<{ _id: string | null; ids: string[] }>(
      [{ $match: filter }, { $group: { _id: '$parentId', ids: { $push: '$_id' } } }],
      { session, hint, batchSize: 1_000_000 },
    )
    .toArray();
  const parentOf = new Map<string, string | null>();
  for (const { _id, ids } of groups) for (const id of ids) parentOf.set(id, _id);
  return parentOf;
}

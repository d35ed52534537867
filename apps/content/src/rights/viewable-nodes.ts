import type { mongo } from 'mongoose';
import type { NodeDoc } from '../store/documents.js';
import type { TreeSnapshot } from '../store/tree-snapshot.js';

type Filter = mongo.Filter<NodeDoc>;

/**
 * For a query on a whole tree, so that MongoDB itself pages and counts what the user may view. A
 * node without entries goes by its parent, so it is enough to decide for those that have children.
 */
export async function viewableNodes(tree: TreeSnapshot, locales: string[]): Promise<Filter> {
  const { store, session, rootId, rights } = tree;
  if (locales.every((locale) => rights.everywhere('view', locale))) return {};

  const marks = new Set([rootId, ...locales.flatMap((locale) => [...rights.marks(locale)])]);
  const load = (filter: Filter, hint: string): Promise<NodeDoc[]> =>
    store.nodes
      .find(filter, { session, projection: { parentId: 1 }, hint, batchSize: 1_000_000 })
      .toArray();
  const parents = await load({ rootId, childCount: { $gt: 0 } }, 'parents');
  const marked = await load({ _id: { $in: [...marks] } }, '_id_');
  const parentOf = new Map([...parents, ...marked].map(({ _id, parentId }) => [_id, parentId]));

  const verdicts = new Map<string, { marksAbove: string[]; isViewable: boolean }>();
  const verdictOf = (
    id: string | null | undefined,
  ): { marksAbove: string[]; isViewable: boolean } => {
    // Its parent is in the trash.
    if (!id) return { marksAbove: [], isViewable: false };
    let verdict = verdicts.get(id);
    if (verdict) return verdict;
    verdict = verdictOf(parentOf.get(id));
    if (marks.has(id)) {
      const marksAbove = [id, ...verdict.marksAbove];
      verdict = {
        marksAbove,
        isViewable: locales.every((at) => rights.can('view', marksAbove, at)),
      };
    }
    verdicts.set(id, verdict);
    return verdict;
  };
  const idsOf = (nodes: NodeDoc[], wanted: boolean): string[] =>
    nodes.map(({ _id }) => _id).filter((id) => verdictOf(id).isViewable === wanted);

  const [open, shut] = [idsOf(parents, true), idsOf(parents, false)];
  // Negated, so that the planner does not try its indexes on thousands of values.
  const underShut = shut.length < open.length ? { $in: shut } : { $nin: open };
  return {
    $nor: [
      { _id: { $in: idsOf(marked, false) } },
      { parentId: underShut, _id: { $nin: idsOf(marked, true) } },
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

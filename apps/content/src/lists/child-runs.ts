import type { ChildRun, Place } from '../store/documents.js';
import type { TreeSnapshot } from '../store/tree-snapshot.js';

// MongoDB reaches the nth entry of an index only by stepping over all before it. So a node with
// many children counts them in runs, and a page is found from the start of its run.

const RUN = 500;

function runsOf({ childRuns, childCount }: Place): ChildRun[] {
  return childRuns ?? [{ from: '', count: childCount }];
}

/** A parent's counters after a child has come to, or left, a position. */
export function counted(
  parent: Place,
  position: string,
  change: 1 | -1,
): Pick<Place, 'childCount' | 'childRuns'> {
  const at = parent.childRuns?.findLastIndex(({ from }) => from <= position);
  const childRuns = parent.childRuns
    ?.map((run, n) => (n === at ? { ...run, count: run.count + change } : run))
    .filter(({ count }, n) => n === 0 || count > 0);
  return { childCount: parent.childCount + change, childRuns };
}

/** The position to start from, and how many children to skip from there, to reach the nth. */
export function wayTo(parent: Place, nth: number): { from: string; skip: number } {
  let way = { from: '', skip: nth };
  for (const { from, count } of runsOf(parent)) {
    way = { ...way, from };
    if (way.skip < count) break;
    way.skip -= count;
  }
  return way;
}

/** Splits the runs that have grown long. The children must be written. */
export async function splitLongRuns(
  { store, session }: TreeSnapshot,
  parent: Place,
): Promise<void> {
  const isLong = ({ count }: ChildRun): boolean => count > 2 * RUN;
  if (!runsOf(parent).some(isLong)) return;
  const childRuns: ChildRun[] = [];
  for (let run of runsOf(parent)) {
    while (isLong(run)) {
      const next = await store.nodes.findOne(
        { listedUnder: parent._id, position: { $gte: run.from } },
        { session, projection: { _id: 0, position: 1 }, sort: { position: 1 }, skip: RUN },
      );
      if (!next) throw new Error(`The node ${parent._id} has fewer children than it counts.`);
      childRuns.push({ from: run.from, count: RUN });
      run = { from: next.position, count: run.count - RUN };
    }
    childRuns.push(run);
  }
  await store.nodes.updateOne({ _id: parent._id }, { $set: { childRuns } }, { session });
}

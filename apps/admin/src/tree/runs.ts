import type { Items } from '../api/queries.js';
import type { NodeRow } from '../api/trees.js';

export const PER_PAGE = 50;

/** One node, or a stretch of siblings that are not loaded. */
export interface Run {
  /** The number of its first row in the whole tree. */
  start: number;
  count: number;
  level: number;
  parentId: string | null;
  /** That of its first row among its siblings, and their number. */
  index: number;
  siblings: number;
  node?: NodeRow;
}

export type Loaded = ReadonlyMap<string, Items<NodeRow>[]>;

/** The rows on show. It costs as much as is loaded, however many children there are. */
export function runsOf(tops: NodeRow[], expanded: ReadonlySet<string>, loaded: Loaded): Run[] {
  const runs: Run[] = [];
  const seen = new Set<string>();
  const add = (run: Omit<Run, 'start'>): void => {
    const last = runs.at(-1);
    if (run.count > 0) runs.push({ ...run, start: last ? last.start + last.count : 0 });
  };

  function visit(
    nodes: NodeRow[],
    first: number,
    place: Pick<Run, 'level' | 'parentId' | 'siblings'>,
  ): void {
    for (const [at, node] of nodes.entries()) {
      // While pages are loaded anew, a node that has moved can be in two.
      if (seen.has(node.id)) continue;
      seen.add(node.id);
      add({ ...place, count: 1, index: first + at, node });
      if (expanded.has(node.id)) visitChildren(node, place.level + 1);
    }
  }

  function visitChildren({ id: parentId, childrenCount }: NodeRow, level: number): void {
    const pages = (loaded.get(parentId) ?? []).toSorted((a, b) => a.page - b.page);
    const place = { level, parentId, siblings: pages[0]?.total ?? childrenCount };
    let index = 0;
    for (const { page, items } of pages) {
      const first = Math.min((page - 1) * PER_PAGE, place.siblings);
      add({ ...place, index, count: first - index });
      visit(items, first, place);
      index = first + items.length;
    }
    add({ ...place, index, count: place.siblings - index });
  }

  visit(tops, 0, { level: 1, parentId: null, siblings: tops.length });
  return runs;
}

export function rowAt(runs: Run[], row: number): Run | undefined {
  const run = runs.findLast(({ start }) => start <= row);
  return run && row < run.start + run.count
    ? { ...run, start: row, index: run.index + row - run.start }
    : undefined;
}

export function pageKey({ parentId, index }: Pick<Run, 'parentId' | 'index'>): string {
  return `${parentId} ${Math.floor(index / PER_PAGE) + 1}`;
}

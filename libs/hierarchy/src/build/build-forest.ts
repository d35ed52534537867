import type { TreeNode } from '../tree-node.js';
import { findCycles, NO_PARENT } from './find-cycles.js';
import { HierarchyError, type HierarchyProblem } from './hierarchy-error.js';

/** Ids are compared as text: `7` and `'7'` are the same id, `'07'` is another. */
export type Id = string | number | bigint;

export interface BuildOptions<Row> {
  id(row: Row, index: number): Id;
  /** A top row has `null`, `undefined` or its own id. */
  parent(row: Row, index: number): Id | null | undefined;
  /** More parents that mark a top row, such as `0` or `''`, unless a row has that id. */
  topMarkers?: readonly Id[];
}

/**
 * Builds a forest in O(n) from rows in any order. Siblings keep the order of their rows.
 *
 * @throws HierarchyError with every duplicate id, orphan and cycle, in row order.
 */
export function buildForest<Row>(
  rows: readonly Row[],
  options: BuildOptions<Row>,
): TreeNode<Row>[] {
  const problems: HierarchyProblem[] = [];
  const ids = rows.map((row, index) => String(options.id(row, index)));

  const indexOf = new Map<string, number>();
  for (let index = 0; index < ids.length; index++) {
    const id = ids[index]!;
    const firstIndex = indexOf.get(id);
    if (firstIndex === undefined) indexOf.set(id, index);
    else problems.push({ kind: 'duplicate', id, index, firstIndex });
  }

  const topMarkers = new Set(options.topMarkers?.map(String));
  const parents = new Int32Array(rows.length).fill(NO_PARENT);
  for (let index = 0; index < rows.length; index++) {
    const parent = options.parent(rows[index]!, index);
    if (parent === null || parent === undefined) continue;
    const parentId = String(parent);
    const parentIndex = indexOf.get(parentId);
    if (parentIndex !== undefined) {
      if (parentIndex !== index) parents[index] = parentIndex;
    } else if (!topMarkers.has(parentId)) {
      problems.push({ kind: 'orphan', id: ids[index]!, index, parentId });
    }
  }

  for (const cycle of findCycles(parents)) {
    const index = cycle[0]!;
    problems.push({ kind: 'cycle', id: ids[index]!, index, ids: cycle.map((at) => ids[at]!) });
  }
  if (problems.length > 0) throw new HierarchyError(problems.sort((a, b) => a.index - b.index));

  return linkNodes(rows, ids, parents);
}

function linkNodes<Row>(rows: readonly Row[], ids: string[], parents: Int32Array): TreeNode<Row>[] {
  const childCounts = new Int32Array(rows.length);
  for (const parent of parents) if (parent !== NO_PARENT) childCounts[parent]!++;

  // Arrays get their final size, because a first `push` reserves room for 17 elements.
  const nodes = rows.map((row, index): TreeNode<Row> => {
    const count = childCounts[index]!;
    const children = count === 0 ? [] : new Array<TreeNode<Row>>(count);
    return { id: ids[index]!, row, parent: null, children };
  });

  // Backwards, so that the counts double as the next free position.
  const roots: TreeNode<Row>[] = [];
  for (let index = nodes.length - 1; index >= 0; index--) {
    const node = nodes[index]!;
    const parent = parents[index]!;
    if (parent === NO_PARENT) {
      roots.push(node);
    } else {
      node.parent = nodes[parent]!;
      node.parent.children[--childCounts[parent]!] = node;
    }
  }
  return roots.reverse();
}

import type { TreeNode } from '../tree-node.js';
import { buildForest, type Id } from './build-forest.js';

export type Pair = readonly [child: Id, parent: Id | null | undefined];

/** Builds a forest from a `Map`, `Object.entries()` or any other child-to-parent pairs. */
export function fromPairs(
  pairs: Iterable<Pair>,
  options: { topMarkers?: readonly Id[] } = {},
): TreeNode<Pair>[] {
  return buildForest([...pairs], {
    id: (pair) => pair[0],
    parent: (pair) => pair[1],
    topMarkers: options.topMarkers,
  });
}

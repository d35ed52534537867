import type { Branching, DepthLimit } from '../tree-node.js';
import { recurse } from './recurse.js';

export function countDescendants<T extends Branching<T>>(
  roots: readonly T[],
  { maxDepth }: DepthLimit = {},
): Map<T, number> {
  const counts = new Map<T, number>();
  recurse<T, number>(roots, {
    maxDepth,
    afterItem(node, children) {
      const count = children.reduce((sum, below) => sum + below, children.length);
      counts.set(node, count);
      return count;
    },
  });
  return counts;
}

import type { Branching, DepthLimit } from '../tree-node.js';
import { recurse } from './recurse.js';

/** Titles are values, not keys, because siblings may share one. */
export type NestedItem = string | { title: string; children: NestedItem[] };

/** A leaf, or a node at `maxDepth`, becomes its bare title. */
export function toNestedList<T extends Branching<T>>(
  roots: readonly T[],
  options: DepthLimit & { title(node: T): string },
): NestedItem[] {
  return recurse<T, NestedItem>(roots, {
    maxDepth: options.maxDepth,
    afterItem: (node, children) =>
      children.length === 0 ? options.title(node) : { title: options.title(node), children },
  });
}

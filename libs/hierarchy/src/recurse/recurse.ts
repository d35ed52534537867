import { depthFirst } from '../iterate/depth-first.js';
import type { Branching, DepthLimit } from '../tree-node.js';

export interface Recursor<T, Item> extends DepthLimit {
  /** Runs on the way down, before the node's descendants. */
  beforeItem?(node: T, depth: number): void;
  /** Makes the node's result from those of its children, of which there are none at `maxDepth`. */
  afterItem(node: T, children: Item[], depth: number): Item;
}

export interface FinishingRecursor<T, Item, Result> extends Recursor<T, Item> {
  /** Makes the final result from those of the top rows. */
  afterAll(items: Item[]): Result;
}

/** Folds a forest from the leaves up, as a recursive function would, but off the call stack. */
export function recurse<T extends Branching<T>, Item, Result>(
  roots: readonly T[],
  recursor: FinishingRecursor<T, Item, Result>,
): Result;
export function recurse<T extends Branching<T>, Item>(
  roots: readonly T[],
  recursor: Recursor<T, Item>,
): Item[];
export function recurse<T extends Branching<T>, Item, Result>(
  roots: readonly T[],
  recursor: Recursor<T, Item> & { afterAll?(items: Item[]): Result },
): Result | Item[] {
  const top: Item[] = [];
  const open = [top];
  for (const { event, node, depth } of depthFirst(roots, recursor)) {
    if (event === 'enter') {
      recursor.beforeItem?.(node, depth);
      open.push([]);
    } else {
      const item = recursor.afterItem(node, open.pop()!, depth);
      open.at(-1)!.push(item);
    }
  }
  return recursor.afterAll ? recursor.afterAll(top) : top;
}

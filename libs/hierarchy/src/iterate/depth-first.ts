import type { Branching, DepthLimit } from '../tree-node.js';

export interface Step<T> {
  event: 'enter' | 'leave';
  node: T;
  depth: number;
}

/** Enters each node before its descendants and leaves it after them. */
export function* depthFirst<T extends Branching<T>>(
  roots: readonly T[],
  { maxDepth = Infinity }: DepthLimit = {},
): Iterable<Step<T>> {
  if (maxDepth < 1) return;
  const levels = [{ siblings: roots, next: 0 }];

  for (let level = levels.at(-1); level; level = levels.at(-1)) {
    const depth = levels.length;
    if (level.next < level.siblings.length) {
      const node = level.siblings[level.next++]!;
      yield { event: 'enter', node, depth };
      const children = depth + 1 <= maxDepth ? node.children : [];
      if (children.length > 0) levels.push({ siblings: children, next: 0 });
      else yield { event: 'leave', node, depth };
    } else {
      levels.pop();
      const above = levels.at(-1);
      if (above) yield { event: 'leave', node: above.siblings[above.next - 1]!, depth: depth - 1 };
    }
  }
}

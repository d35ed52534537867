import type { Branching, DepthLimit } from '../tree-node.js';

export function* breadthFirst<T extends Branching<T>>(
  roots: readonly T[],
  { maxDepth = Infinity }: DepthLimit = {},
): Iterable<{ node: T; depth: number }> {
  let level = roots;
  for (let depth = 1; depth <= maxDepth && level.length > 0; depth++) {
    for (const node of level) yield { node, depth };
    if (depth < maxDepth) level = level.flatMap((node) => node.children);
  }
}

import { depthFirst } from '../iterate/depth-first.js';
import type { Branching, DepthLimit } from '../tree-node.js';

export interface JsonOptions<T> extends DepthLimit {
  /** The node's own properties, as a plain object. `children` is added after them. */
  fields(node: T): Record<string, unknown> & { children?: never };
}

/** An array of nested objects, at depths where `JSON.stringify` overflows the stack. */
export function toJson<T extends Branching<T>>(
  roots: readonly T[],
  options: JsonOptions<T>,
): string {
  return [...jsonChunks(roots, options)].join('');
}

export function* jsonChunks<T extends Branching<T>>(
  roots: readonly T[],
  options: JsonOptions<T>,
): Iterable<string> {
  let followsSibling = false;
  yield '[';
  for (const { event, node } of depthFirst(roots, options)) {
    if (event === 'enter') {
      const fields = JSON.stringify(options.fields(node)).slice(1, -1);
      yield `${followsSibling ? ',' : ''}{${fields}${fields ? ',' : ''}"children":[`;
    } else {
      yield ']}';
    }
    followsSibling = event === 'leave';
  }
  yield ']';
}

import { depthFirst } from '../iterate/depth-first.js';
import type { Branching, DepthLimit } from '../tree-node.js';
import { escapeControls } from './escape.js';
import { depthNote, MAX_INDENTS } from './indentation.js';

export interface TextOptions<T> extends DepthLimit {
  title(node: T): string;
}

/** One line per node, each ending in a line feed. Top rows stand at the left edge. */
export function toText<T extends Branching<T>>(
  roots: readonly T[],
  options: TextOptions<T>,
): string {
  return [...textChunks(roots, options)].join('');
}

export function* textChunks<T extends Branching<T>>(
  roots: readonly T[],
  options: TextOptions<T>,
): Iterable<string> {
  const open: { childrenLeft: number; margin: string }[] = [];
  for (const { event, node, depth } of depthFirst(roots, options)) {
    if (event === 'leave') {
      open.pop();
      continue;
    }
    const parent = open.at(-1);
    let branch = '';
    let margin = '';
    if (parent) {
      const isLast = --parent.childrenLeft === 0;
      branch = parent.margin + (isLast ? '└── ' : '├── ');
      margin = parent.margin;
      if (depth <= MAX_INDENTS) margin += isLast ? '    ' : '│   ';
    }
    open.push({ childrenLeft: node.children.length, margin });
    yield `${branch}${depthNote(depth)}${escapeControls(options.title(node))}\n`;
  }
}

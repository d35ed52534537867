import { depthFirst } from '../iterate/depth-first.js';
import { depthNote, MAX_INDENTS } from '../render/indentation.js';
import type { Branching, DepthLimit } from '../tree-node.js';

export interface SelectOption {
  value: string;
  label: string;
  depth: number;
}

export interface OptionGroup {
  label: string;
  options: SelectOption[];
}

export interface SelectOptions<T> extends DepthLimit {
  value(node: T): string;
  title(node: T): string;
  /** Put before the title once per level below the top. */
  indent?: string;
}

// Visible, because browsers collapse spaces in an <option>.
const DEFAULT_INDENT = '— ';

/** Labels are plain text: escape them when they go into HTML. */
export function toOptions<T extends Branching<T>>(
  roots: readonly T[],
  options: SelectOptions<T>,
): SelectOption[] {
  const list: SelectOption[] = [];
  for (const { event, node, depth } of depthFirst(roots, options)) {
    if (event === 'enter') list.push(optionFor(node, depth, options));
  }
  return list;
}

/** Groups come in the order of their first option. An option keeps its indent in the whole tree. */
export function toOptionGroups<T extends Branching<T>>(
  roots: readonly T[],
  options: SelectOptions<T> & { group(node: T): string },
): OptionGroup[] {
  const groups = new Map<string, OptionGroup>();
  for (const { event, node, depth } of depthFirst(roots, options)) {
    if (event === 'leave') continue;
    const label = options.group(node);
    const group = groups.get(label) ?? { label, options: [] };
    group.options.push(optionFor(node, depth, options));
    groups.set(label, group);
  }
  return [...groups.values()];
}

function optionFor<T>(node: T, depth: number, options: SelectOptions<T>): SelectOption {
  const indent = (options.indent ?? DEFAULT_INDENT).repeat(Math.min(depth - 1, MAX_INDENTS));
  const label = indent + depthNote(depth) + options.title(node);
  return { value: options.value(node), label, depth };
}

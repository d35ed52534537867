import type { Walker } from './walker.js';

export const WALKER_GROUPS = ['children', 'childrenCount', 'parent', 'level', 'metadata'] as const;
export type WalkerGroup = (typeof WALKER_GROUPS)[number];

export interface SerializedWalker<Shown> {
  item: Shown;
  children?: SerializedWalker<Shown>[];
  childrenCount?: number;
  /** With its own parent, and without children. */
  parent?: SerializedWalker<Shown> | null;
  level?: number;
  /** Null for none. */
  maxLevel?: number | null;
  metadata?: Record<string, unknown>;
}

export interface SerializeOptions<Item, Shown> {
  item: (item: Item, walker: Walker<Item>) => Shown;
  /** `children` alone if left out. */
  groups?: readonly WalkerGroup[];
  /** Further members for each walker, which come first. */
  members?: (walker: Walker<Item>) => object;
}

/** A walker and all below it as plain objects. */
export function serializeWalker<Item, Shown>(
  top: Walker<Item>,
  { item, groups = ['children'], members }: SerializeOptions<Item, Shown>,
): SerializedWalker<Shown> {
  type Serialized = SerializedWalker<Shown>;
  const has = (group: WalkerGroup): boolean => groups.includes(group);
  const alone = (walker: Walker<Item>, parent: Serialized | null): Serialized => ({
    ...members?.(walker),
    item: item(walker.item, walker),
    ...(has('level') && {
      level: walker.level,
      maxLevel: Number.isFinite(walker.maxLevel) ? walker.maxLevel : null,
    }),
    ...(has('childrenCount') && { childrenCount: walker.childrenCount }),
    ...(has('metadata') && { metadata: walker.metadata }),
    ...(has('parent') && { parent }),
  });

  const above: Walker<Item>[] = [];
  for (let at = has('parent') ? top.parent : null; at; at = at.parent) above.push(at);
  const own = alone(
    top,
    above.reduceRight<Serialized | null>((parent, at) => alone(at, parent), null),
  );
  const result = { ...own };
  const queue = has('children') ? [{ walker: top, own, result }] : [];
  for (const step of queue) {
    step.result.children = step.walker.children.map((walker) => {
      const own = alone(walker, step.own);
      const result = { ...own };
      queue.push({ walker, own, result });
      return result;
    });
  }
  return result;
}

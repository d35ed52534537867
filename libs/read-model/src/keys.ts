/** A new layout takes a new prefix: it finds Redis empty, and is rebuilt from the log. */
const PREFIX = 'coppice:v1';

export const CATALOG_KEY = `${PREFIX}:catalog`;

/** Carries a tree's key each time that its revision rises. */
export const ADVANCED_CHANNEL = `${PREFIX}:advanced`;

/** A tree is a handful of large keys, so that a rebuild can replace it by renaming them. */
export interface TreeKeys {
  /** The `TreeState`, as JSON. */
  state: string;
  /** Hash: node id to its outline. */
  nodes: string;
  /** Hash: node id and locale to the live fields. */
  bodies: string;
  /** Sorted set, ordered by text: children, slugs, keys and menus. */
  index: string;
  /** Hash: answers that are ready to send. */
  nested: string;
  /** While this exists the projector waits, so that a rebuild can catch up. */
  hold: string;
}

export function treeKeys(tree: string, build?: string): TreeKeys {
  const base = `${PREFIX}:{${tree}}${build ? `:build-${build}` : ''}`;
  return {
    state: `${base}:state`,
    nodes: `${base}:nodes`,
    bodies: `${base}:bodies`,
    index: `${base}:index`,
    nested: `${base}:nested`,
    hold: `${base}:hold`,
  };
}

/** The order in which scripts take the keys. */
export function keyList({ state, nodes, bodies, index, nested, hold }: TreeKeys): string[] {
  return [state, nodes, bodies, index, nested, hold];
}

export const LUA_KEYS = 'local STATE, NODES, BODIES, INDEX, NESTED, HOLD = unpack(KEYS)';

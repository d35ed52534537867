/** A new layout takes a new prefix: it finds Redis empty, and is rebuilt from the log. */
const PREFIX = 'coppice:v2';

/** Matches what earlier layouts have left. */
export const FORMER_KEYS = 'coppice:v1:[{ac]*';

export const CATALOG_KEY = `${PREFIX}:catalog`;

/** Exists for a moment after a gateway has had many requests. */
export const BUSY_KEY = `${PREFIX}:busy`;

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
  /** Hash: the outlines and bodies of working copies that are not live. Only previews read it. */
  drafts: string;
  /** What working copies add to `index`. Only previews read it. */
  draftIndex: string;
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
    drafts: `${base}:drafts`,
    draftIndex: `${base}:draft-index`,
    nested: `${base}:nested`,
    hold: `${base}:hold`,
  };
}

/** The order in which scripts take the keys. */
export function keyList(keys: TreeKeys): string[] {
  const { state, nodes, bodies, index, drafts, draftIndex, nested, hold } = keys;
  return [state, nodes, bodies, index, drafts, draftIndex, nested, hold];
}

/** How many of them, from the first, a rebuild makes. */
export const BUILT_KEYS = 6;

export const LUA_KEYS =
  'local STATE, NODES, BODIES, INDEX, DRAFTS, DRAFT_INDEX, NESTED, HOLD = unpack(KEYS)';

import { isDeepStrictEqual } from 'node:util';
import { type ContentEvent, type Fallbacks, type NodeState, TREE_CHANGED } from '#contracts';
import { changedTags, mayWithdraw } from '../tags/changed-tags.js';
import { tagOf, tagsOfWholeTree } from '../tags/tags.js';
import type { TreeState } from '../tree-state.js';
import { type Stored, type Writes, noWrites, planNode } from './plan-node.js';

/** Past this, one purge of the tree is cheaper than the tags. */
const MAX_TAGS = 1000;

/** What a batch of one tree's events changes. */
export interface Plan {
  state: TreeState;
  wipe: boolean;
  writes: Writes;
  tags: string[];
  /** The nodes behind the tags. Null where those are the whole tree's. */
  changed: string[] | null;
  /** Whether visitors may have lost sight of something. */
  withdraws: boolean;
}

/** Whether events are missing before or within a batch. */
export function hasGap(state: TreeState | null, events: readonly ContentEvent[]): boolean {
  let reached = state?.revision ?? 0;
  for (const { data } of events) {
    // A tree's first event needs nothing before it.
    if (data.revision > reached + 1 && data.revision !== data.epoch) return true;
    reached = Math.max(reached, data.revision);
  }
  return false;
}

/** Whether the nodes were projected with the fallbacks that the tree has now. */
export function fitsFallbacks({ fallbacks, settings }: TreeState): boolean {
  return (
    !fallbacks || !settings || settings.deleted || isDeepStrictEqual(fallbacks, settings.fallbacks)
  );
}

export function emptyState(build: string, epoch = 0): TreeState {
  const counters = { revision: 0, version: 0, shape: 0, nodes: 0, expectedNodes: 0 };
  return {
    build,
    epoch,
    ...counters,
    ready: false,
    fallbacks: null,
    settings: null,
    settingsRevision: 0,
  };
}

export function isComplete({ settings, nodes, expectedNodes }: TreeState): boolean {
  return settings !== null && (settings.deleted || nodes >= expectedNodes);
}

/** Takes events in any order and any number of times: of each entity, the newest one counts. */
export function planBatch(
  tree: string,
  before: TreeState,
  stored: ReadonlyMap<string, Stored>,
  events: readonly ContentEvent[],
  knownFallbacks?: Fallbacks,
): Plan {
  const epoch = Math.max(before.epoch, ...events.map(({ data }) => data.epoch));
  const reborn = epoch > before.epoch;
  const { version, shape } = before;
  const state = reborn ? { ...emptyState(before.build, epoch), version, shape } : { ...before };

  const newest = new Map<string, { node: NodeState | { id: string }; revision: number }>();
  for (const event of events) {
    const { revision, nodeCount } = event.data;
    if (event.data.epoch !== epoch) continue;
    if (revision > state.revision) Object.assign(state, { revision, expectedNodes: nodeCount });
    if (event.type !== TREE_CHANGED) {
      const { id } = event.data.node;
      if (revision > (newest.get(id)?.revision ?? 0)) newest.set(id, event.data);
    } else if (revision > state.settingsRevision) {
      Object.assign(state, { settings: event.data.settings, settingsRevision: revision });
    }
  }

  if (newest.size > 0) state.fallbacks ??= knownFallbacks ?? state.settings?.fallbacks ?? {};
  const deleted = state.settings?.deleted ?? false;
  const plan: Plan = {
    state,
    wipe: reborn || deleted,
    writes: noWrites(),
    tags: [],
    changed: [],
    withdraws: false,
  };
  const tags = new Set<string>();
  for (const { node, revision } of deleted ? [] : newest.values()) {
    const held = reborn ? undefined : stored.get(node.id);
    const old = held?.outline;
    if (old && old.revision >= revision) continue;
    const outline = planNode(plan.writes, held, node, revision, {
      tree,
      fallbacks: state.fallbacks ?? {},
    });
    state.nodes +=
      Number(outline.role !== 'gone') - Number(old !== undefined && old.role !== 'gone');
    // A tree that is not served yet is purged whole.
    const own = before.ready && tags.size <= MAX_TAGS ? changedTags(tree, old, outline) : [];
    for (const tag of own) tags.add(tag);
    if (own.length > 0) plan.changed?.push(node.id);
    plan.withdraws ||= mayWithdraw(old, outline);
  }

  state.ready ||= isComplete(state);
  const whole =
    !before.ready ||
    tags.size > MAX_TAGS ||
    JSON.stringify(before.settings) !== JSON.stringify(state.settings);
  plan.tags = whole ? tagsOfWholeTree(tree, state.settings) : [...tags];
  if (whole) [plan.changed, plan.withdraws] = [null, true];
  if (plan.tags.length > 0) state.version++;
  if (whole || tags.has(tagOf.shape(tree))) state.shape++;
  return plan;
}

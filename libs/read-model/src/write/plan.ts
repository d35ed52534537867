import { isDeepStrictEqual } from 'node:util';
import { type ContentEvent, type Fallbacks, type NodeState, TREE_CHANGED } from '#contracts';
import { indexEntries } from '../index-entries.js';
import { type Outline, bodyField, encodeOutline } from '../outline.js';
import { changedTags } from '../tags/changed-tags.js';
import { tagOf, tagsOfWholeTree } from '../tags/tags.js';
import type { TreeState } from '../tree-state.js';
import { project } from './project.js';

/** Past this, one purge of the tree is cheaper than the tags. */
const MAX_TAGS = 1000;

/** What a batch of one tree's events changes, as arguments of Redis commands. */
export interface Plan {
  state: TreeState;
  wipe: boolean;
  setNodes: string[];
  setBodies: string[];
  removeBodies: string[];
  addEntries: string[];
  removeEntries: string[];
  tags: string[];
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
  stored: ReadonlyMap<string, Outline>,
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
  const lists = {
    setNodes: [],
    setBodies: [],
    removeBodies: [],
    addEntries: [],
    removeEntries: [],
  };
  const plan: Plan = { state, wipe: reborn || deleted, ...lists, tags: [] };
  const tags = new Set<string>();
  for (const { node, revision } of deleted ? [] : newest.values()) {
    const old = reborn ? undefined : stored.get(node.id);
    if (old && old.revision >= revision) continue;
    const outline = planNode(plan, old, node, revision);
    if (tags.size <= MAX_TAGS) changedTags(tree, old, outline).forEach((tag) => tags.add(tag));
  }

  state.ready ||= isComplete(state);
  const whole =
    !before.ready ||
    tags.size > MAX_TAGS ||
    JSON.stringify(before.settings) !== JSON.stringify(state.settings);
  plan.tags = whole ? tagsOfWholeTree(tree, state.settings?.hosts) : [...tags];
  if (plan.tags.length > 0) state.version++;
  if (whole || tags.has(tagOf.shape(tree))) state.shape++;
  return plan;
}

function planNode(
  plan: Plan,
  old: Outline | undefined,
  node: NodeState | { id: string },
  revision: number,
): Outline {
  const { outline, bodies } = project(node, revision, plan.state.fallbacks ?? {});
  plan.state.nodes +=
    Number(outline.role !== 'gone') - Number(old !== undefined && old.role !== 'gone');
  plan.setNodes.push(node.id, encodeOutline(outline));

  for (const [locale, body] of bodies) {
    const same = old?.live[locale]?.[3] === outline.live[locale]?.[3];
    if (!same) plan.setBodies.push(bodyField(node.id, locale), body);
  }
  for (const locale of Object.keys(old?.live ?? {})) {
    if (!bodies.has(locale)) plan.removeBodies.push(bodyField(node.id, locale));
  }

  const obsolete = new Set(old ? indexEntries(old) : []);
  for (const entry of indexEntries(outline)) {
    if (!obsolete.delete(entry)) plan.addEntries.push('0', entry);
  }
  plan.removeEntries.push(...obsolete);
  return outline;
}

import { isDeepStrictEqual } from 'node:util';
import type { Redis } from 'ioredis';
import type { NodeState, TreeSettings } from '#contracts';
import { pause } from '#platform';
import type { Clearance } from '../clearance.js';
import { NestedStore } from '../nested-store.js';
import { materialize } from '../render/materialize.js';
import type { TreeState } from '../tree-state.js';
import { LiveTree } from '../write/live-tree.js';
import { NodeComparison } from './compare-nodes.js';

const CATCH_UP_MS = 10_000;

/** A tree as its owner has it at one revision. */
export interface Original {
  tree: string;
  revision: number;
  settings: TreeSettings;
  nodes: AsyncIterable<NodeState[]>;
}

/** Names each way in which Redis differs. `clearance` is that of anyone. */
export async function* compareTree(
  redis: Redis,
  original: Original,
  clearance: Clearance,
): AsyncGenerator<string, void, void> {
  const { tree, revision, settings } = original;
  const live = new LiveTree(redis, tree);
  const state = await caughtUp(live, revision);
  if (!state?.ready) return yield 'Redis lacks the tree, or a part of it';
  if (state.revision < revision)
    return yield `Redis is at revision ${state.revision}, and MongoDB at ${revision}`;
  if (state.settingsRevision <= revision && !isDeepStrictEqual(state.settings, settings))
    yield 'Redis has other settings';

  const nodes = new NodeComparison(redis, { tree, fallbacks: settings.fallbacks }, revision);
  let areSame = true;
  const noted = async function* (differences: AsyncIterable<string>): AsyncGenerator<string> {
    for await (const difference of differences) {
      areSame = false;
      yield difference;
    }
  };
  for await (const run of original.nodes) yield* noted(nodes.missing(run));
  yield* noted(nodes.surplus());

  // It is made from the nodes, so only where those are right can it be wrong by itself.
  for (const locale of areSame ? settings.locales : []) {
    const stored = await new NestedStore(redis).tree(tree, locale, clearance.commonView ?? '');
    const made = stored && (await materialize(redis, { tree, settings, locale, clearance }));
    if (!stored || made?.tree?.body.equals(stored.body)) continue;
    const now = await live.state();
    if (now?.build === state.build && now.shape === state.shape)
      yield `Redis has another nested tree in ${locale}`;
  }
}

async function caughtUp(live: LiveTree, revision: number): Promise<TreeState | null> {
  const deadline = performance.now() + CATCH_UP_MS;
  for (;;) {
    const state = await live.state();
    if ((state?.ready && state.revision >= revision) || performance.now() > deadline) return state;
    await pause(50);
  }
}

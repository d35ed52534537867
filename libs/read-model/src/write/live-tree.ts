import { randomUUID } from 'node:crypto';
import type { Redis } from 'ioredis';
import type { ContentEvent } from '#contracts';
import { pause } from '#platform';
import { type TreeKeys, keyList, treeKeys } from '../keys.js';
import { type TreeState, parseState } from '../tree-state.js';
import { type Plan, emptyState, fitsFallbacks, hasGap, planBatch } from './plan.js';
import { load, store } from './store.js';

export interface Applied extends Pick<Plan, 'tags' | 'changed' | 'withdraws'> {
  before: TreeState | null;
  after: TreeState;
}

/** The copy of a tree that readers see. */
export class LiveTree {
  private readonly keys: TreeKeys;

  constructor(
    private readonly redis: Redis,
    private readonly tree: string,
  ) {
    this.keys = treeKeys(tree);
  }

  async state(): Promise<TreeState | null> {
    return parseState(await this.redis.get(this.keys.state));
  }

  /**
   * Applies a batch atomically. With events missing the result could be a tree that never existed,
   * and new fallbacks change every node, so in these cases `rebuild` is awaited first.
   */
  async apply(events: readonly ContentEvent[], rebuild: () => Promise<unknown>): Promise<Applied> {
    let rebuilt = false;
    for (;;) {
      const { stamp, nodes } = await load(this.redis, this.keys, events);
      const before = parseState(stamp);
      const plan = planBatch(this.tree, before ?? emptyState(randomUUID()), nodes, events);
      const newFallbacks =
        plan.state.settingsRevision !== before?.settingsRevision && !fitsFallbacks(plan.state);
      if (!rebuilt && (newFallbacks || hasGap(before, events))) {
        await rebuild();
        rebuilt = true;
        continue;
      }
      const reshaped = plan.state.shape !== before?.shape;
      const outcome = await store(this.redis, this.keys, plan, {
        tree: this.tree,
        stamp,
        reshaped,
      });
      if (outcome === 'written') return { ...plan, before, after: plan.state };
      if (outcome === 'held') await pause(5);
    }
  }

  /** Readers get 503 from here until a build takes its place. */
  async drop(): Promise<void> {
    await this.redis.unlink(keyList(this.keys));
  }
}

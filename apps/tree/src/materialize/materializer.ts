import { Injectable } from '@nestjs/common';
import { Redis } from 'ioredis';
import { AccessModel } from '#access';
import { Config, Lifetime, type Repeating } from '#platform';
import { Clearance, LiveTree, NestedStore, type TreeState, materialize } from '#read-model';

interface Due {
  at: number;
  state: TreeState;
}

/**
 * Keeps whole trees and menus ready to send. That costs more the larger the tree, so it waits for
 * a quiet moment and gives way to the next change. Meanwhile the gateway assembles them itself.
 */
@Injectable()
export class Materializer {
  private readonly due = new Map<string, Due>();
  private readonly store: NestedStore;
  private readonly loop: Repeating;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly redis: Redis,
    private readonly access: AccessModel,
    private readonly config: Config,
    private readonly lifetime: Lifetime,
  ) {
    this.store = new NestedStore(redis);
    this.loop = lifetime.repeat('Materializing trees', 3600_000, () => this.doWhatIsDue());
  }

  /** The realms have changed, which the tree's state does not show. */
  reschedule(tree: string, state: TreeState): void {
    this.due.delete(tree);
    this.schedule(tree, state);
  }

  schedule(tree: string, state: TreeState): void {
    const waiting = this.due.get(tree)?.state;
    if (waiting?.build === state.build && waiting.shape === state.shape) return;
    const quietMs = 100 + state.nodes / 50;
    this.due.set(tree, { at: performance.now() + quietMs, state });
    this.loop.wake();
  }

  private async doWhatIsDue(): Promise<void> {
    for (const [tree, due] of this.due) {
      if (due.at > performance.now()) continue;
      await this.materialize(
        tree,
        () => this.due.get(tree) !== due || this.lifetime.signal.aborted,
      );
      if (this.due.get(tree) === due) this.due.delete(tree);
    }
    clearTimeout(this.timer);
    if (this.due.size === 0) return;
    const soonest = Math.min(...[...this.due.values()].map(({ at }) => at));
    this.timer = setTimeout(
      () => this.loop.wake(),
      Math.max(1, soonest - performance.now()),
    ).unref();
  }

  private async materialize(tree: string, overtaken: () => boolean): Promise<void> {
    const state = await new LiveTree(this.redis, tree).state();
    const settings = state?.ready ? state.settings : null;
    if (!state || !settings || state.nodes > this.config.limits.responseNodes) return;

    const clearance = Clearance.ofAnyone((await this.access.requirePolicy()).realmsIn(tree));
    const commonView = clearance.commonView ?? '';
    for (const locale of settings.locales) {
      if (await this.store.has(tree, locale, commonView)) continue;
      const nested = await materialize(
        this.redis,
        { tree, settings, locale, clearance },
        overtaken,
      );
      if (!nested || !(await this.store.save(tree, locale, state, nested))) return;
    }
  }
}

import { Injectable } from '@nestjs/common';
import type { Job, Queue } from 'bullmq';
import { TAG_OF_EVERYTHING } from '#contracts';
import { Config, Jobs, Lifetime, traced, traceparent, untilItWorks } from '#platform';
import { type Target, configuredTargets } from '../store.js';
import { Targets } from '../targets/targets.js';
import { Pending, type Purge } from './pending.js';
import { NotYet, Purger } from './purger.js';

/** A purge, with the paths of each site. */
export interface Change extends Omit<Purge, 'urls'> {
  urls: Record<string, string[]>;
}

/** Send one target what waits for it, or make a change wait for all: at last, or once more. */
type Work = ({ targetId: string } | { held: Change } | { repeated: Change }) & {
  traceparent?: string;
};

const EVERYTHING: Change = { tags: [TAG_OF_EVERYTHING], urls: {}, isHard: true };

/** The steps of an import are purged when it has paused this long, and at least once a minute. */
const QUIET_MS = 2000;

function backoffStrategy(attempts: number, _?: string, error?: Error): number {
  const { waitMs, maxBackoffMs = 5000 } = error instanceof NotYet ? error.when : {};
  return waitMs ?? Math.min(maxBackoffMs, 100 * 2 ** attempts);
}

/**
 * Each target has one job at a time, which is tried until it succeeds, so none holds up another.
 * What is lost with Redis needs no copy elsewhere: the rebuild that follows purges every tree.
 */
@Injectable()
export class Purges {
  private readonly queue: Queue<Job<Work, void>>;

  constructor(
    private readonly targets: Targets,
    private readonly pending: Pending,
    private readonly purger: Purger,
    private readonly config: Config,
    jobs: Jobs,
    lifetime: Lifetime,
  ) {
    this.queue = jobs.open<Work>({
      name: 'purges',
      work: ({ data }) => traced('purge', data.traceparent, () => this.work(data)),
      jobs: {
        attempts: 2 ** 30,
        backoff: { type: 'custom' },
        removeOnComplete: true,
        stackTraceLimit: 0,
      },
      worker: { concurrency: 256, settings: { backoffStrategy } },
    });

    // It may hold what another platform or another project served on the same address.
    const clearConfigured = (): Promise<void> => this.ask(configuredTargets(config), EVERYTHING);
    if (config.env.COPPICE_VARNISH_URL)
      lifetime.spawn('Emptying Varnish', () =>
        untilItWorks(clearConfigured, lifetime.signal, () => undefined),
      );
  }

  async everywhere(targets: Target[], change: Change): Promise<void> {
    await this.ask(targets, change);
    // An answer that was on its way during the first purge escapes it, hence a second.
    const delay = this.config.env.COPPICE_PURGE_AGAIN_SECONDS * 1000;
    if (delay > 0 && targets.length > 0)
      await this.queue.add('repeat', { repeated: change }, { delay });
  }

  /** For a purge that the next of the same tags makes needless. */
  async whenQuiet(tags: string[]): Promise<void> {
    const id = `${tags.join()}-${Math.floor(Date.now() / 60_000)}`;
    const deduplication = { id, ttl: QUIET_MS, extend: true, replace: true };
    await this.queue.add(
      'hold',
      { held: { tags, urls: {}, isHard: true } },
      { delay: QUIET_MS + 100, deduplication },
    );
  }

  /** For a new target, which has missed every purge so far. */
  async clear(target: Target): Promise<void> {
    const batch = { tags: EVERYTHING.tags, urls: [], isSoft: false };
    await this.purger
      .send(target, batch)
      .catch((error: unknown) =>
        this.ask([target], EVERYTHING, error instanceof NotYet ? error.when.waitMs : undefined),
      );
  }

  private async work(work: Work): Promise<void> {
    if ('targetId' in work) await this.purger.drain(work.targetId);
    else if ('held' in work) await this.everywhere(await this.targets.all(), work.held);
    else await this.ask(await this.targets.all(), work.repeated);
  }

  private async ask(targets: Target[], change: Change, delay?: number): Promise<void> {
    for (const { _id: targetId, kind, site } of targets) {
      const urls = Object.entries(change.urls).flatMap(([tree, paths]) =>
        kind === 'webhook' && tree === (site ?? tree) ? paths : [],
      );
      await this.pending.add(targetId, { ...change, urls });
      const deduplication = { id: targetId, keepLastIfActive: true };
      await this.queue.add(
        'purge',
        { targetId, traceparent: traceparent() },
        { deduplication, delay },
      );
    }
  }
}

import { Injectable } from '@nestjs/common';
import type { Job, Queue } from 'bullmq';
import { TAG_OF_EVERYTHING } from '#contracts';
import {
  Config,
  Jobs,
  Lifetime,
  Logger,
  messageOf,
  traced,
  traceparent,
  untilItWorks,
} from '#platform';
import { CONFIGURED, type Target, Targets } from '../targets/targets.js';
import { PendingTags } from './pending-tags.js';
import { purgeVarnish } from './varnish.js';

/** Purge one target of what waits for it, or make tags wait for every target once more. */
type Purge = ({ targetId: string } | { again: string[] }) & { traceparent?: string };

const MAX_BACKOFF_MS = 5000;

/**
 * Each target has one job at a time, which is tried until it succeeds, so none holds up another.
 * What is lost with Redis needs no copy elsewhere: the rebuild that follows purges every tree.
 */
@Injectable()
export class Purges {
  private readonly queue: Queue<Job<Purge, void>>;

  constructor(
    private readonly targets: Targets,
    private readonly pending: PendingTags,
    private readonly config: Config,
    private readonly logger: Logger,
    jobs: Jobs,
    lifetime: Lifetime,
  ) {
    const backoffStrategy = (attempts: number): number =>
      Math.min(MAX_BACKOFF_MS, 100 * 2 ** attempts);
    this.queue = jobs.open<Purge>({
      name: 'purges',
      work: ({ data }) =>
        traced('purge', data.traceparent, async () => {
          await ('again' in data
            ? this.ask(await targets.all(), data.again)
            : this.work(data.targetId));
        }),
      jobs: {
        attempts: 2 ** 30,
        backoff: { type: 'custom' },
        removeOnComplete: true,
        stackTraceLimit: 0,
      },
      worker: { concurrency: 64, settings: { backoffStrategy } },
    });

    // It may hold what another platform or another project served on the same address.
    const clearConfigured = (): Promise<void> =>
      this.ask([{ _id: CONFIGURED }], [TAG_OF_EVERYTHING]);
    if (config.env.COPPICE_VARNISH_URL) {
      lifetime.spawn('Emptying Varnish', () =>
        untilItWorks(clearConfigured, lifetime.signal, () => undefined),
      );
    }
  }

  async everywhere(tags: string[]): Promise<void> {
    const targets = await this.targets.all();
    await this.ask(targets, tags);
    // An answer that was on its way during the first purge escapes it, hence a second.
    const delay = this.config.env.COPPICE_PURGE_AGAIN_SECONDS * 1000;
    if (delay > 0 && targets.length > 0) await this.queue.add('again', { again: tags }, { delay });
  }

  /** For a new target, which has missed every purge so far. */
  async clear(target: Target): Promise<void> {
    const tags = [TAG_OF_EVERYTHING];
    await this.send(target, tags).catch(() => this.ask([target], tags));
  }

  private async ask(targets: Pick<Target, '_id'>[], tags: string[]): Promise<void> {
    for (const { _id: targetId } of targets) {
      await this.pending.add(targetId, tags);
      const deduplication = { id: targetId, keepLastIfActive: true };
      await this.queue.add('purge', { targetId, traceparent: traceparent() }, { deduplication });
    }
  }

  private async work(targetId: string): Promise<void> {
    const [target, tags] = await Promise.all([
      this.targets.find(targetId),
      this.pending.take(targetId),
    ]);
    if (target && tags.length > 0) await this.send(target, tags);
    await this.pending.done(targetId);
  }

  private async send(target: Target, tags: string[]): Promise<void> {
    try {
      await purgeVarnish(target.url, tags);
    } catch (error) {
      const reason = messageOf(error);
      if (reason !== target.lastError) this.logger.warn(`Cannot purge ${target.url}: ${reason}`);
      await this.targets.note(target, reason);
      throw error;
    }
    await this.targets.note(target, null);
  }
}

import { Injectable } from '@nestjs/common';
import type { Job, Queue } from 'bullmq';
import { TAG_OF_EVERYTHING } from '#contracts';
import { Config, Jobs, Logger, messageOf, traced, traceparent } from '#platform';
import { type Target, Targets } from '../targets/targets.js';
import { purgeVarnish } from './varnish.js';

interface Purge {
  targetId: string;
  tags: string[];
  traceparent?: string;
}

const MAX_BACKOFF_MS = 5000;

/**
 * A purge is tried until it succeeds. Jobs that are lost with Redis need no copy elsewhere: the
 * rebuild that follows purges every tree.
 */
@Injectable()
export class Purges {
  private readonly queue: Queue<Job<Purge, void>>;

  constructor(
    private readonly targets: Targets,
    private readonly config: Config,
    private readonly logger: Logger,
    jobs: Jobs,
  ) {
    const backoffStrategy = (attempts: number): number =>
      Math.min(MAX_BACKOFF_MS, 100 * 2 ** attempts);
    this.queue = jobs.open<Purge>({
      name: 'purges',
      work: ({ data }) => traced('purge', data.traceparent, () => this.work(data)),
      jobs: {
        attempts: 2 ** 30,
        backoff: { type: 'custom' },
        removeOnComplete: true,
        stackTraceLimit: 0,
      },
      worker: { concurrency: 16, settings: { backoffStrategy } },
    });
  }

  async everywhere(tags: string[]): Promise<void> {
    // An answer that was on its way during the first purge escapes it, hence a second.
    const delays = new Set([0, this.config.env.COPPICE_PURGE_AGAIN_SECONDS * 1000]);
    const jobs = (await this.targets.all()).flatMap(({ _id: targetId }) => {
      const data = { targetId, tags, traceparent: traceparent() };
      return [...delays].map((delay) => ({ name: 'purge', data, opts: { delay } }));
    });
    if (jobs.length > 0) await this.queue.addBulk(jobs);
  }

  /** For a new target, which has missed every purge so far. */
  async clear(target: Target): Promise<void> {
    const tags = [TAG_OF_EVERYTHING];
    await this.send(target, tags).catch(() =>
      this.queue.add('purge', { targetId: target._id, tags }),
    );
  }

  private async work({ targetId, tags }: Purge): Promise<void> {
    const target = await this.targets.find(targetId);
    if (target) await this.send(target, tags);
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

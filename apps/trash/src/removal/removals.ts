import { Injectable } from '@nestjs/common';
import type { Job, Queue } from 'bullmq';
import { Problem } from '#contracts';
import { Jobs, Lifetime, Logger, type Repeating } from '#platform';
import { Project } from '#project';
import type { Asker } from '../handlers/handler.js';
import { Handlers } from '../handlers/handlers.js';
import { TrashStore } from '../store.js';

const DAY_MS = 86_400_000;
const LOOK_EVERY_MS = 2000;

/** Removes what was emptied, or has been kept for the retention period. MongoDB says which. */
@Injectable()
export class Removals {
  private readonly queue: Queue<Job<{ id: string }, void>>;
  private readonly loop: Repeating;

  constructor(
    private readonly store: TrashStore,
    private readonly handlers: Handlers,
    private readonly project: Project,
    private readonly logger: Logger,
    jobs: Jobs,
    lifetime: Lifetime,
  ) {
    this.queue = jobs.open<{ id: string }>({
      name: 'removals',
      work: ({ data }) => this.remove(data.id),
      jobs: {
        attempts: 10,
        backoff: { type: 'exponential', delay: 5000 },
        removeOnComplete: true,
        removeOnFail: true,
      },
      worker: { concurrency: 4 },
    });
    this.loop = lifetime.poll('Queueing removals', LOOK_EVERY_MS, () => this.queueDue());
  }

  /** Marks what is in the trash now. What comes later stays. */
  async doom(filter: object, { name, ref }: Asker): Promise<number> {
    const { matchedCount } = await this.store.items.updateMany(filter, {
      doomedBy: name,
      doomedFor: ref,
    });
    this.loop.wake();
    return matchedCount;
  }

  private async queueDue(): Promise<void> {
    const { retentionDays } = this.project.extensions.trash;
    const expired = retentionDays
      ? [{ deletedAt: { $lt: new Date(Date.now() - retentionDays * DAY_MS).toISOString() } }]
      : [];
    const due = await this.store.items
      .find({ $or: [{ doomedBy: { $gt: '' } }, ...expired] }, { _id: 1 })
      .limit(2000)
      .lean();
    if (due.length === 0) return;
    await this.queue.addBulk(
      due.map(({ _id: id }) => ({ name: 'remove', data: { id }, opts: { jobId: id } })),
    );
  }

  private async remove(id: string): Promise<void> {
    const item = await this.store.items.findById(id).lean();
    if (!item) return;
    try {
      const outcome = await this.handlers
        .of(item)
        .settle(
          item,
          'remove',
          {},
          { name: item.doomedBy ?? 'retention', ref: item.doomedFor ?? null },
        );
      if (outcome === 'pending') throw new Error('Its owner has not answered.');
    } catch (error) {
      if (error instanceof Problem && error.status === 403) {
        await this.store.items.updateOne({ _id: id }, { doomedBy: null, doomedFor: null });
        return;
      }
      if (error instanceof Problem && error.kind === 'refused-by-handler') {
        this.logger.warn(`The trash item ${id} was not removed: ${error.message}`);
      }
      throw error;
    }
  }
}

import { Injectable } from '@nestjs/common';
import { Redis } from 'ioredis';
import { Lifetime, unlessDuplicates } from '#platform';
import { type CountedVisit, VisitCounts } from '#read-model';
import { ContentStore } from '../store/content-store.js';

/** Moves the visits that gateways have counted into MongoDB. */
@Injectable()
export class VisitsCollector {
  constructor(
    private readonly store: ContentStore,
    redis: Redis,
    lifetime: Lifetime,
  ) {
    const counts = new VisitCounts(redis);
    lifetime.poll('Collecting visits', 2000, () =>
      counts.drain((batch, rows) => this.add(batch, rows)),
    );
  }

  /** A row notes the last batch that it has got, so one that comes again counts once. */
  private async add(batch: string, rows: [CountedVisit, number][]): Promise<void> {
    const writes = rows.map(([visit, count]) => ({
      updateOne: {
        filter: { _id: Object.values(visit).join(' '), batch: { $ne: batch } },
        update: { $set: { ...visit, batch }, $inc: { count } },
        upsert: true,
      },
    }));
    await unlessDuplicates(this.store.visits.bulkWrite(writes, { ordered: false }));
  }
}

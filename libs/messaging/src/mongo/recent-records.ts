import { LRUCache } from 'lru-cache';
import { type LogRecord, MAX_BATCH_RECORDS } from '../event-log.js';

/** What this process has just appended. Consumers that lag a little then share one read and one parse. */
export class RecentRecords {
  /** By partition and first offset. */
  private readonly runs = new LRUCache<string, LogRecord[]>({
    maxSize: 8_000_000,
    sizeCalculation: (run) => run.reduce((sum, { value }) => sum + (value?.length ?? 0), 1),
    ttl: 10_000,
    ttlAutopurge: true,
  });

  /** A few records are handed to the consumers, or are cheap to read. */
  add(partition: string, records: LogRecord[]): void {
    for (let from = 0; from < records.length && records.length > 20; from += MAX_BATCH_RECORDS) {
      const run = records.slice(from, from + MAX_BATCH_RECORDS);
      this.runs.set(`${partition}/${run[0]?.offset}`, run);
    }
  }

  from(partition: string, offset: number): LogRecord[] | undefined {
    return this.runs.get(`${partition}/${offset}`);
  }
}

import { randomUUID } from 'node:crypto';
import { PassThrough } from 'node:stream';
import type { Consumer, Kafka } from 'kafkajs';
import { type LogRecord, MAX_BATCH_RECORDS, type PartitionReader } from '../event-log.js';
import { toRecord } from './client.js';

interface Place {
  topic: string;
  partition: number;
  partitions: number;
}

interface Fetched {
  records: LogRecord[];
  next: number;
}

/** KafkaJS cannot read outside a group, so this joins one of its own and commits nothing. */
export class KafkaReader implements PartitionReader {
  private readonly fetched = new PassThrough({ objectMode: true, highWaterMark: 1 });
  private readonly batches = this.fetched[Symbol.asyncIterator]() as AsyncIterator<Fetched, void>;
  private member: Consumer | undefined;
  private next = 0;

  constructor(
    private readonly kafka: Kafka,
    private readonly place: Place,
    private readonly endNow: () => Promise<number>,
  ) {
    // The failure reaches the reader through the iterator.
    this.fetched.on('error', () => undefined);
  }

  async *catchUp(): AsyncIterable<LogRecord[]> {
    const end = await this.endNow();
    if (this.next < end && !this.member) await this.join();
    while (this.next < end) {
      const { value } = await this.batches.next();
      if (!value) throw new Error('The reader was closed.');
      this.next = value.next;
      for (let from = 0; from < value.records.length; from += MAX_BATCH_RECORDS) {
        yield value.records.slice(from, from + MAX_BATCH_RECORDS);
      }
    }
  }

  async close(): Promise<void> {
    this.fetched.destroy();
    await this.member?.disconnect().catch(() => undefined);
  }

  private async join(): Promise<void> {
    const { topic, partition, partitions } = this.place;
    const member = this.kafka.consumer({
      groupId: `coppice-reader-${randomUUID()}`,
      allowAutoTopicCreation: false,
      maxWaitTimeInMs: 50,
      retry: { retries: 8, restartOnFailure: () => Promise.resolve(false) },
    });
    this.member = member;
    member.on(member.events.CRASH, ({ payload }) => this.fetched.destroy(payload.error));
    await member.connect();
    await member.subscribe({ topic, fromBeginning: true });
    const running = member.run({
      autoCommit: false,
      eachBatch: async ({ batch }) => {
        if (batch.partition !== partition || this.fetched.destroyed) return;
        const next = Number(batch.lastOffset()) + 1;
        if (this.fetched.write({ records: batch.messages.map(toRecord), next })) return;
        await this.drained();
      },
    });
    const others = Array.from({ length: partitions }, (_, n) => n).filter((n) => n !== partition);
    if (others.length > 0) member.pause([{ topic, partitions: others }]);
    await running;
  }

  private drained(): Promise<void> {
    return new Promise((resolve) => {
      const done = (): void => {
        this.fetched.off('drain', done).off('close', done);
        resolve();
      };
      this.fetched.on('drain', done).on('close', done);
    });
  }
}

import { EventEmitter } from 'node:events';
import { Mutex } from 'async-mutex';
import type { Connection } from 'mongoose';
import { Activity, type Logger, isDuplicateKey } from '#platform';
import {
  type Consumer,
  EventLog,
  type LogOptions,
  type LogRecord,
  MAX_BATCH_RECORDS,
  type Message,
  type PartitionReader,
} from '../event-log.js';
import { compactPartition, expirePartition } from './compaction.js';
import { type LogStore, logStore, prepareLogStore } from './log-store.js';
import { consumeTopic } from './mongo-consumer.js';
import { RecentRecords } from './recent-records.js';

/** The embedded platform's log. A group has one member, which owns every partition. */
export class MongoLog extends EventLog {
  private readonly store: LogStore;
  private readonly tails = new Map<string, { turn: Mutex; end?: number }>();
  private readonly recent = new RecentRecords();
  /** Emits a topic's name, with the partition and the records, after each append by this process. */
  private readonly appended = new EventEmitter().setMaxListeners(0);

  constructor(
    private readonly database: Connection,
    options: LogOptions,
    private readonly logger: Logger,
    private readonly activity = new Activity(),
  ) {
    super(options);
    this.store = logStore(database);
  }

  prepare(): Promise<void> {
    return prepareLogStore(this.database, this.partitions);
  }

  async publish(topic: string, messages: readonly Message[]): Promise<void> {
    const byPartition = new Map<number, Message[]>();
    for (const message of messages) {
      const partition = this.partitionOf(message.stream);
      const list = byPartition.get(partition) ?? [];
      byPartition.set(partition, list);
      list.push(message);
    }
    await Promise.all([...byPartition].map(([at, list]) => this.append(topic, at, list)));
  }

  endOffsets(topic: string): Promise<number[]> {
    return Promise.all(Array.from({ length: this.partitions }, (_, at) => this.endOf(topic, at)));
  }

  consume(consumer: Consumer, signal: AbortSignal): Promise<void> {
    const { store, appended, partitions, logger, activity } = this;
    const read = (at: number, from: number): Promise<LogRecord[]> =>
      this.read(consumer.topic, at, from);
    return consumeTopic(consumer, { store, appended, partitions, read, logger, activity }, signal);
  }

  openReader(topic: string, partition: number): PartitionReader {
    const endNow = (): Promise<number> => this.endOf(topic, partition);
    const read = (from: number): Promise<LogRecord[]> => this.read(topic, partition, from);
    let next = 0;
    return {
      async *catchUp() {
        const end = await endNow();
        while (next < end) {
          const records = await read(next);
          next = (records.at(-1)?.offset ?? end - 1) + 1;
          yield records;
        }
      },
      close: () => Promise.resolve(),
    };
  }

  /** Does what Kafka's log cleaner does. */
  async compact(signal: AbortSignal): Promise<void> {
    for (const { name: topic, compacted } of this.options.topics) {
      for (const [partition, end] of (await this.endOffsets(topic)).entries()) {
        if (end === 0 || signal.aborted) continue;
        const place = { topic, partition };
        if (compacted)
          await compactPartition(this.store, place, this.options.compactionLagMs, signal);
        else await expirePartition(this.store, place, end);
      }
    }
  }

  private async append(topic: string, partition: number, messages: Message[]): Promise<void> {
    const id = `${topic}/${partition}`;
    const tail = this.tails.get(id) ?? { turn: new Mutex() };
    this.tails.set(id, tail);
    const appended = await tail.turn.runExclusive(async () => {
      for (;;) {
        const first = tail.end ?? (await this.endOf(topic, partition));
        const at = new Date();
        tail.end = undefined;
        try {
          const records = messages.map(({ key, value }, n) => ({ offset: first + n, key, value }));
          await this.store.records.insertMany(
            records.map((record) => ({ topic, partition, ...record, at })),
          );
          tail.end = first + records.length;
          return records;
        } catch (error) {
          // Another process took the offset.
          if (!isDuplicateKey(error)) throw error;
        }
      }
    });
    this.recent.add(id, appended);
    this.appended.emit(topic, partition, appended);
  }

  private async endOf(topic: string, partition: number): Promise<number> {
    const last = await this.store.records.findOne(
      { topic, partition },
      { sort: { offset: -1 }, projection: { _id: 0, offset: 1 }, readConcern: 'majority' },
    );
    return last ? last.offset + 1 : 0;
  }

  private async read(topic: string, partition: number, from: number): Promise<LogRecord[]> {
    const recent = this.recent.from(`${topic}/${partition}`, from);
    if (recent) return recent;
    // A single batch ends at 16 MB, however large the records are.
    return this.store.records
      .find<LogRecord>(
        { topic, partition, offset: { $gte: from } },
        {
          projection: { _id: 0, offset: 1, key: 1, value: 1 },
          sort: { offset: 1 },
          batchSize: MAX_BATCH_RECORDS,
          singleBatch: true,
          readConcern: { level: 'majority' },
        },
      )
      .toArray();
  }
}

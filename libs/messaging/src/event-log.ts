import { createHash } from 'node:crypto';
import type { Topic } from '#contracts';

export interface Message {
  /** Decides the partition; a number is the partition itself. */
  stream: string | number;
  /** What compaction goes by. */
  key: string;
  value: string;
}

export interface LogRecord {
  offset: number;
  key: string | null;
  value: string | null;
}

/** The partitions that a consumer now owns, each with the offset that its group has reached. */
export type Assignment = Map<number, number>;

export interface Consumer {
  topic: string;
  group: string;
  onAssigned(assignment: Assignment): Promise<void>;
  /** A batch counts as consumed once this resolves. If it rejects, the batch comes again. */
  onBatch(partition: number, records: LogRecord[]): Promise<void>;
  /** Tells that the log answered, whether or not there was anything in it. */
  onContact(): void;
}

/** Reads one partition from its start, outside any group. */
export interface PartitionReader {
  /** Goes on from where the last call stopped, up to what the partition holds now. */
  catchUp(): AsyncIterable<LogRecord[]>;
  close(): Promise<void>;
}

export type TopicSetup = Pick<Topic, 'name' | 'compacted'>;

export interface LogOptions {
  topics: readonly TopicSetup[];
  partitions: number;
  /** How long a replaced record stays, so that consumers that keep up never see a hole. */
  compactionLagMs: number;
}

export const RETENTION_MS = 7 * 24 * 3600_000;
export const MAX_BATCH_RECORDS = 500;

/** Ordered, partitioned and replayable topics: what Kafka and its embedded stand-in both give. */
export abstract class EventLog {
  constructor(protected readonly options: LogOptions) {}

  get partitions(): number {
    return this.options.partitions;
  }

  partitionOf(stream: Message['stream']): number {
    if (typeof stream === 'number') return stream;
    return createHash('sha256').update(stream).digest().readUInt32BE() % this.partitions;
  }

  /** Creates missing topics, and refuses existing ones with another number of partitions. */
  abstract prepare(): Promise<void>;

  /** Resolves once the messages are stored for good. */
  abstract publish(topic: string, messages: readonly Message[]): Promise<void>;

  /** The offset that the next record of each partition will get. */
  abstract endOffsets(topic: string): Promise<number[]>;

  /** Consumes, through outages, until the signal is aborted. */
  abstract consume(consumer: Consumer, signal: AbortSignal): Promise<void>;

  abstract openReader(topic: string, partition: number): PartitionReader;
}

/** Splits messages into runs of at most `maxBytes`; a larger message goes alone. */
export function inRuns(messages: readonly Message[], maxBytes: number): Message[][] {
  const runs: Message[][] = [];
  let bytes = Infinity;
  for (const message of messages) {
    const size = Buffer.byteLength(message.value);
    if (bytes + size > maxBytes) {
      runs.push([]);
      bytes = 0;
    }
    runs.at(-1)?.push(message);
    bytes += size;
  }
  return runs;
}

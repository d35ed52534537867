import kafkajs, { type Admin, type Kafka, type Producer } from 'kafkajs';
import { FailureStreak, type Logger, messageOf, pause } from '#platform';
import {
  type Assignment,
  type Consumer,
  EventLog,
  type LogOptions,
  type Message,
  type PartitionReader,
  inRuns,
} from '../event-log.js';
import { kafkaClient } from './client.js';
import { consumeUntilCrash } from './kafka-consumer.js';
import { KafkaReader } from './kafka-reader.js';
import type { KafkaSecurity } from './security.js';
import { createTopics } from './topics.js';

interface Clients {
  admin: Admin;
  producer: Producer;
}

const REQUEST_BYTES = 900_000;

export class KafkaLog extends EventLog {
  private readonly kafka: Kafka;
  private clients: Promise<Clients> | undefined;

  constructor(
    brokers: string[],
    options: LogOptions,
    private readonly logger: Logger,
    security: KafkaSecurity = {},
  ) {
    super(options);
    this.kafka = kafkaClient(brokers, logger, security);
  }

  prepare(): Promise<void> {
    return this.use(() => Promise.resolve());
  }

  publish(topic: string, messages: readonly Message[]): Promise<void> {
    return this.use(async ({ producer }) => {
      for (const run of inRuns(messages, REQUEST_BYTES)) {
        const placed = run.map(({ stream, key, value }) => ({
          partition: this.partitionOf(stream),
          key,
          value,
        }));
        await producer.send({ topic, messages: placed, acks: -1 });
      }
    });
  }

  async endOffsets(topic: string): Promise<number[]> {
    const offsets = await this.use(({ admin }) => admin.fetchTopicOffsets(topic));
    return offsets.sort((a, b) => a.partition - b.partition).map(({ high }) => Number(high));
  }

  async consume(consumer: Consumer, signal: AbortSignal): Promise<void> {
    const failures = new FailureStreak();
    const assignmentOf = (owned: number[]): Promise<Assignment> => {
      failures.end();
      return this.assignment(consumer, owned);
    };
    while (!signal.aborted) {
      try {
        await this.endOffsets(consumer.topic);
        await consumeUntilCrash(this.kafka, consumer, assignmentOf, signal);
      } catch (error) {
        if (failures.isWorthTelling()) {
          this.logger.warn(`Waiting for Kafka to consume ${consumer.topic}: ${messageOf(error)}`);
        }
        await pause(250, signal);
      }
    }
  }

  openReader(topic: string, partition: number): PartitionReader {
    const endNow = async (): Promise<number> => (await this.endOffsets(topic))[partition] ?? 0;
    return new KafkaReader(this.kafka, { topic, partition, partitions: this.partitions }, endNow);
  }

  async close(): Promise<void> {
    const clients = this.clients;
    this.clients = undefined;
    await clients?.then(disconnect, () => undefined);
  }

  private async assignment({ topic, group }: Consumer, owned: number[]): Promise<Assignment> {
    const [committed] = await this.use(({ admin }) =>
      admin.fetchOffsets({ groupId: group, topics: [topic] }),
    );
    const offsetOf = (partition: number): number =>
      Math.max(
        0,
        Number(committed?.partitions.find((p) => p.partition === partition)?.offset ?? 0),
      );
    return new Map(owned.map((partition) => [partition, offsetOf(partition)]));
  }

  /** After a failure the clients are made anew: the broker that comes back may be an empty one. */
  private async use<Result>(work: (clients: Clients) => Promise<Result>): Promise<Result> {
    const clients = (this.clients ??= this.connect());
    try {
      return await work(await clients);
    } catch (error) {
      if (this.clients === clients) void this.close();
      throw error;
    }
  }

  private async connect(): Promise<Clients> {
    const admin = this.kafka.admin();
    const producer = this.kafka.producer({
      idempotent: true,
      maxInFlightRequests: 1,
      allowAutoTopicCreation: false,
      createPartitioner: kafkajs.Partitioners.DefaultPartitioner,
      retry: { retries: 5 },
    });
    try {
      await admin.connect();
      await createTopics(admin, this.options);
      await producer.connect();
      return { admin, producer };
    } catch (error) {
      await disconnect({ admin, producer });
      throw error;
    }
  }
}

async function disconnect({ admin, producer }: Clients): Promise<void> {
  await Promise.allSettled([admin.disconnect(), producer.disconnect()]);
}

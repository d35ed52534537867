import type { EachBatchPayload, Kafka } from 'kafkajs';
import { type Assignment, type Consumer, MAX_BATCH_RECORDS } from '../event-log.js';
import { toRecord } from './client.js';

const HEARTBEAT_MS = 1000;

/** One membership of a group. It resolves when the signal is aborted and rejects on a crash. */
export async function consumeUntilCrash(
  kafka: Kafka,
  consumer: Consumer,
  assignmentOf: (partitions: number[]) => Promise<Assignment>,
  signal: AbortSignal,
): Promise<void> {
  const member = kafka.consumer({
    groupId: consumer.group,
    allowAutoTopicCreation: false,
    // The partitions of a killed process wait this long for their next owner.
    sessionTimeout: 6000,
    rebalanceTimeout: 20_000,
    heartbeatInterval: HEARTBEAT_MS,
    maxWaitTimeInMs: HEARTBEAT_MS,
    retry: { retries: 5, restartOnFailure: () => Promise.resolve(false) },
  });

  let stop = (): void => undefined;
  let crash: (error: unknown) => void = stop;
  const ended = new Promise<void>((resolve, reject) => ([stop, crash] = [resolve, reject]));
  ended.catch(() => undefined);
  signal.addEventListener('abort', stop);

  let assigned = Promise.resolve();
  member.on(member.events.GROUP_JOIN, ({ payload }) => {
    const partitions = payload.memberAssignment[consumer.topic] ?? [];
    uncommitted.clear();
    assigned = assigned.then(async () => consumer.onAssigned(await assignmentOf(partitions)));
    assigned.then(() => consumer.onContact(), crash);
  });
  member.on(member.events.HEARTBEAT, () => consumer.onContact());
  member.on(member.events.CRASH, ({ payload }) => crash(payload.error));

  // KafkaJS would commit after every batch, which is a request more for each change.
  const uncommitted = new Map<number, number>();
  const commit = async (): Promise<void> => {
    const offsets = [...uncommitted].map(([partition, offset]) => ({
      topic: consumer.topic,
      partition,
      offset: String(offset),
    }));
    uncommitted.clear();
    // What is not committed is only consumed again.
    if (offsets.length > 0) await member.commitOffsets(offsets).catch(() => undefined);
  };
  const committing = setInterval(() => void commit(), HEARTBEAT_MS);

  const eachBatch = async (payload: EachBatchPayload): Promise<void> => {
    // A handler may wait out an outage, and must not lose its partitions meanwhile.
    const beat = setInterval(() => void payload.heartbeat().catch(() => undefined), HEARTBEAT_MS);
    try {
      await assigned;
      const { partition, messages } = payload.batch;
      for (let from = 0; from < messages.length && payload.isRunning(); from += MAX_BATCH_RECORDS) {
        const records = messages.slice(from, from + MAX_BATCH_RECORDS).map(toRecord);
        await consumer.onBatch(partition, records);
        const last = records.at(-1)?.offset ?? 0;
        payload.resolveOffset(String(last));
        uncommitted.set(partition, last + 1);
      }
    } finally {
      clearInterval(beat);
    }
  };

  try {
    await member.connect();
    await member.subscribe({ topic: consumer.topic, fromBeginning: true });
    await member.run({
      eachBatch,
      autoCommit: false,
      eachBatchAutoResolve: false,
      partitionsConsumedConcurrently: 4,
    });
    if (!signal.aborted) await ended;
    await commit();
  } finally {
    clearInterval(committing);
    signal.removeEventListener('abort', stop);
    await member.disconnect().catch(() => undefined);
  }
}

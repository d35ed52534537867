import { type EventEmitter, once } from 'node:events';
import { Lifetime, type Logger, untilItWorks } from '#platform';
import type { Consumer, LogRecord } from '../event-log.js';
import type { LogStore } from './log-store.js';

interface Source {
  store: LogStore;
  appended: EventEmitter;
  partitions: number;
  read(partition: number, from: number): Promise<LogRecord[]>;
  logger: Logger;
}

const NEVER_MS = 2 ** 30;

/** One loop for each partition, woken by appends. A slow poll finds those of other processes. */
export async function consumeTopic(
  consumer: Consumer,
  source: Source,
  signal: AbortSignal,
): Promise<void> {
  const { topic, group } = consumer;
  const { records, cursors } = source.store;
  const cursorId = (partition: number): string => `${group}/${topic}/${partition}`;

  const join = async (): Promise<number[]> => {
    const ids = Array.from({ length: source.partitions }, (_, partition) => cursorId(partition));
    const stored = await cursors.find({ _id: { $in: ids } }).toArray();
    const offsets = ids.map((id) => stored.find((cursor) => cursor._id === id)?.offset ?? 0);
    await consumer.onAssigned(new Map(offsets.entries()));
    return offsets;
  };
  const next = await untilItWorks(join, signal, () => undefined);

  const loops = new Lifetime(source.logger);
  const byPartition = next.map((_, partition) => {
    const loop = loops.repeat(`Consuming ${topic}`, NEVER_MS, async () => {
      const batch = await source.read(partition, next[partition] ?? 0);
      const last = batch.at(-1);
      if (!last) return;
      await consumer.onBatch(partition, batch);
      const offset = last.offset + 1;
      next[partition] = offset;
      loop.wake();
      // A lost cursor only means that events come again, so it need not wait for the disk.
      await cursors.updateOne(
        { _id: cursorId(partition) },
        { $set: { offset } },
        { upsert: true, writeConcern: { w: 1 } },
      );
    });
    return loop;
  });
  const wake = (partition: number): void => byPartition[partition]?.wake();
  source.appended.on(topic, wake);
  loops.repeat(`Polling ${topic}`, 1000, async () => {
    const $or = next.map((offset, partition) => ({ topic, partition, offset: { $gte: offset } }));
    (await records.distinct('partition', { $or })).forEach(wake);
    consumer.onContact();
  });

  if (!signal.aborted) await once(signal, 'abort');
  source.appended.off(topic, wake);
  await loops.end();
}

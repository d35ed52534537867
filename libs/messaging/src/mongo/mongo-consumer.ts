import { type EventEmitter, once } from 'node:events';
import { type Activity, Lifetime, type Logger, untilItWorks } from '#platform';
import { type Consumer, type LogRecord, MAX_BATCH_RECORDS } from '../event-log.js';
import type { LogStore } from './log-store.js';

interface Source {
  store: LogStore;
  appended: EventEmitter;
  partitions: number;
  read(partition: number, from: number): Promise<LogRecord[]>;
  logger: Logger;
  activity: Activity;
}

interface Position {
  next: number;
  committed: number;
  /** The last append, if it came while the consumer was level with the log. */
  handed: LogRecord[] | undefined;
  mustRead: boolean;
}

const NEVER_MS = 2 ** 30;

/** One loop for each partition, fed by appends. A slow poll finds those of other processes. */
export async function consumeTopic(
  consumer: Consumer,
  source: Source,
  signal: AbortSignal,
): Promise<void> {
  const { topic, group } = consumer;
  const { records, cursors } = source.store;
  const cursorId = (partition: number): string => `${group}/${topic}/${partition}`;

  const join = async (): Promise<Position[]> => {
    const ids = Array.from({ length: source.partitions }, (_, partition) => cursorId(partition));
    const stored = await cursors.find({ _id: { $in: ids } }).toArray();
    const offsets = ids.map((id) => stored.find((cursor) => cursor._id === id)?.offset ?? 0);
    await consumer.onAssigned(new Map(offsets.entries()));
    return offsets.map((next) => ({ next, committed: next, handed: undefined, mustRead: true }));
  };
  const positions = await untilItWorks(join, signal, () => undefined);

  const commit = async (): Promise<void> => {
    for (const [partition, position] of positions.entries()) {
      const offset = position.next;
      if (offset === position.committed) continue;
      await cursors.updateOne({ _id: cursorId(partition) }, { $set: { offset } }, { upsert: true });
      position.committed = offset;
    }
  };

  const loops = new Lifetime(source.logger, source.activity);
  loops.onEnd(commit);
  const feeds = positions.map((position, partition) => {
    const loop = loops.repeat(`Consuming ${topic}`, NEVER_MS, async () => {
      const { handed, next } = position;
      position.handed = undefined;
      const fits = handed?.[0]?.offset === next;
      if (handed && !fits) position.mustRead = true;
      if (!fits && !position.mustRead) return;
      if (!fits) position.mustRead = false;
      const batch = fits ? handed : await source.read(partition, next);
      const last = batch.at(-1);
      if (!last) return;
      if (!fits) position.mustRead = true;
      await consumer.onBatch(partition, batch);
      position.next = last.offset + 1;
      loop.wake();
    });
    return (appended?: LogRecord[]): void => {
      const small = appended && appended.length <= MAX_BATCH_RECORDS;
      if (small && !position.handed) position.handed = appended;
      else position.mustRead = true;
      loop.wake();
    };
  });

  const onAppend = (partition: number, appended: LogRecord[]): void => feeds[partition]?.(appended);
  source.appended.on(topic, onAppend);
  loops.poll(`Polling ${topic}`, 1000, async () => {
    const $or = positions.map(({ next }, partition) => ({
      topic,
      partition,
      offset: { $gte: next },
    }));
    for (const partition of await records.distinct('partition', { $or })) feeds[partition]?.();
    await commit();
    consumer.onContact();
  });

  if (!signal.aborted) await once(signal, 'abort');
  source.appended.off(topic, onAppend);
  await loops.end();
}

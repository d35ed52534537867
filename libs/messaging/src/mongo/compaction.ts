import { RETENTION_MS } from '../event-log.js';
import type { LogStore } from './log-store.js';

interface Place {
  topic: string;
  partition: number;
}

/** Removes each record that a newer one of its key has replaced for longer than the lag. */
export async function compactPartition(
  { records, cursors }: LogStore,
  place: Place,
  lagMs: number,
  signal: AbortSignal,
): Promise<void> {
  const _id = `compaction/${place.topic}/${place.partition}`;
  const settledBefore = new Date(Date.now() - lagMs);
  let from = (await cursors.findOne({ _id }))?.offset ?? 0;
  while (!signal.aborted) {
    const page = await records
      .find({ ...place, offset: { $gte: from } }, { projection: { key: 1, offset: 1, at: 1 } })
      .sort({ offset: 1 })
      .limit(1000)
      .toArray();
    const firstYoung = page.findIndex((record) => record.at > settledBefore);
    const settled = firstYoung < 0 ? page : page.slice(0, firstYoung);
    const last = settled.at(-1);
    if (!last) return;

    const newest = new Map(settled.map(({ key, offset }) => [key, offset]));
    await records.deleteMany(
      {
        ...place,
        key: { $in: [...newest.keys()] },
        offset: { $lt: last.offset, $nin: [...newest.values()] },
      },
      { hint: { key: 1 } },
    );
    from = last.offset + 1;
    await cursors.updateOne({ _id }, { $set: { offset: from } }, { upsert: true });
  }
}

/** The last record stays, since the next offset is counted from it. */
export async function expirePartition(
  { records }: LogStore,
  place: Place,
  end: number,
): Promise<void> {
  const firstKept = await records.findOne(
    { ...place, at: { $gte: new Date(Date.now() - RETENTION_MS) } },
    { sort: { offset: 1 }, projection: { offset: 1 } },
  );
  await records.deleteMany({ ...place, offset: { $lt: firstKept?.offset ?? end - 1 } });
}

import type { Connection } from 'mongoose';
import { ConfigError } from '../config.js';

/** A step must be safe to run twice: a kill can cut it short, and two replicas can start at once. */
export type Migration = (database: Connection) => Promise<unknown>;

/**
 * Brings a database to the newest format. Step n of the list turns format n - 1 into format n.
 * `restored` is the format of a backup that has just been loaded.
 */
export async function migrate(
  database: Connection,
  steps: readonly Migration[],
  restored?: number,
): Promise<void> {
  const format = database.collection<{ _id: string; version: number }>('format');
  const stored = restored ?? (await format.findOne({ _id: 'format' }))?.version ?? 0;
  if (stored > steps.length) {
    throw new ConfigError(
      `The database ${database.name} has format ${stored}, and this version of Coppice knows ` +
        `formats up to ${steps.length}. Run a newer Coppice.`,
    );
  }
  for (const [index, step] of steps.entries()) {
    if (index < stored) continue;
    await step(database);
    await format.updateOne({ _id: 'format' }, { $max: { version: index + 1 } }, { upsert: true });
  }
}

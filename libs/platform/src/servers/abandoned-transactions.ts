import type { mongo } from 'mongoose';

export const APP_NAME = 'coppice';

const SILENT_MICROSECONDS = 8_000_000;

/**
 * A process that is killed or frozen in a transaction keeps its locks for over a minute. Should it
 * be alive after all, it tries again.
 */
export async function abortAbandonedTransactions(client: mongo.MongoClient): Promise<void> {
  const admin = client.db('admin');
  const silent = { 'transaction.timeInactiveMicros': { $gt: SILENT_MICROSECONDS } };
  const sessions = await admin
    .aggregate<{ id: mongo.UUID }>([
      { $currentOp: { idleSessions: true } },
      { $match: { type: 'idleSession', appName: APP_NAME, ...silent } },
      { $project: { id: '$lsid.id' } },
    ])
    .toArray();
  // An empty list would mean all sessions.
  if (sessions.length > 0) await admin.command({ killSessions: sessions });
}

import type { ClientSession, Connection, mongo } from 'mongoose';
import { type Lifetime, type Repeating, collectionOf } from '#platform';
import { type EventLog, type Message, inRuns } from '../event-log.js';
import { Lease } from './lease.js';

interface Entry {
  topic: string;
  stream: string;
  /** Orders the entries of a stream. */
  sequence: number;
  messages: Omit<Message, 'stream'>[];
  /** The process that wrote it. */
  origin: string;
}

const ENTRY_BYTES = 500_000;
const ENTRIES_AT_ONCE = 16;

/** Events are stored with the change that caused them, and relayed to the log afterwards. */
export class Outbox {
  private readonly lease: Lease;
  private readonly entries: mongo.Collection<Entry>;
  private relay: Repeating | undefined;

  constructor(
    database: Connection,
    private readonly log: EventLog,
  ) {
    this.lease = new Lease(database, 'outbox');
    this.entries = collectionOf(database, 'outbox');
  }

  /** For the owner's first migration. */
  static async create(database: Connection): Promise<void> {
    await database.collection('outbox').createIndex({ stream: 1, sequence: 1 }, { unique: true });
  }

  /** Adds messages of one stream, numbered from `sequence` on. Call `committed` afterwards. */
  async add(
    session: ClientSession,
    topic: string,
    sequence: number,
    messages: readonly Message[],
  ): Promise<void> {
    const entries: Entry[] = [];
    for (const run of inRuns(messages, ENTRY_BYTES)) {
      const stream = String(run[0]?.stream);
      const stored = run.map(({ key, value }) => ({ key, value }));
      entries.push({ topic, stream, sequence, messages: stored, origin: this.lease.holder });
      sequence += run.length;
    }
    if (entries.length > 0) await this.entries.insertMany(entries, { session });
  }

  /** Whether the entry that begins with this message still waits. */
  async holds(stream: string, sequence: number): Promise<boolean> {
    return (await this.entries.countDocuments({ stream, sequence })) > 0;
  }

  committed(): void {
    this.relay?.wake();
  }

  /** Only the holder of a lease relays, since two relays would mix up a stream's order. */
  start(lifetime: Lifetime, beforeRelaying: () => Promise<void>): void {
    let prepared = false;
    const relay = lifetime.repeat('Relaying the outbox', 2000, async () => {
      if (!prepared && this.lease.held) {
        await beforeRelaying();
        prepared = true;
      }
      let more = true;
      while (more && prepared && this.lease.held) more = await this.relayOnce();
    });
    this.relay = relay;
    this.lease.keep(lifetime, () => relay.wake());
    lifetime.repeat('Watching the outbox', 1000, () => this.watchOthers(lifetime.signal));
  }

  private async relayOnce(): Promise<boolean> {
    // A change that MongoDB could still roll back must not get out.
    const entries = await this.entries
      .find({}, { readConcern: { level: 'majority' } })
      .sort({ stream: 1, sequence: 1 })
      .limit(ENTRIES_AT_ONCE)
      .toArray();
    if (entries.length === 0) return false;
    for (const topic of new Set(entries.map((entry) => entry.topic))) {
      const messages = entries
        .filter((entry) => entry.topic === topic)
        .flatMap(({ stream, messages }) => messages.map((message) => ({ ...message, stream })));
      if (!this.lease.held) return false;
      await this.log.publish(topic, messages);
    }
    await this.entries.deleteMany({ _id: { $in: entries.map((entry) => entry._id) } });
    return entries.length === ENTRIES_AT_ONCE;
  }

  private async watchOthers(signal: AbortSignal): Promise<void> {
    const changes = this.entries.watch([
      { $match: { operationType: 'insert', 'fullDocument.origin': { $ne: this.lease.holder } } },
      { $project: { _id: 1 } },
    ]);
    const close = (): void => void changes.close();
    signal.addEventListener('abort', close);
    try {
      while (await changes.next()) this.committed();
    } finally {
      signal.removeEventListener('abort', close);
      await changes.close();
    }
  }
}

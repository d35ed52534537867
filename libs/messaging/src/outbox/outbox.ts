import type { ClientSession, Connection, mongo } from 'mongoose';
import {
  type Activity,
  type Lifetime,
  type Repeating,
  collectionOf,
  metrics,
  traceparent,
} from '#platform';
import { type EventLog, type Message, inRuns } from '../event-log.js';
import type { Entry } from './entry.js';
import { Lease } from './lease.js';
import { Relay } from './relay.js';

const ENTRY_BYTES = 500_000;
const LOOK_EVERY_MS = 1000;
const CHECK_EVERY_MS = 3000;

/** What the owner of an outbox does for it. */
interface Keeper {
  /** Runs while nothing is relayed: first, after each failure, and every few seconds. */
  checkLog(): Promise<void>;
  /**
   * Tells the present state of these keys again. A relay that was frozen may have sent their old
   * messages last, and compaction would keep those.
   */
  retell(topic: string, stream: string, keys: string[]): Promise<void>;
}

/** Events are stored with the change that caused them, and relayed to the log afterwards. */
export class Outbox {
  private readonly entries: mongo.Collection<Entry>;
  private readonly lease: Lease;
  private readonly relay: Relay;
  private loop: Repeating | undefined;

  private activity: Activity | undefined;

  constructor(
    private readonly database: Connection,
    log: EventLog,
  ) {
    this.entries = collectionOf(database, 'outbox');
    this.lease = new Lease(database, 'outbox');
    this.relay = new Relay(database, this.entries, log, this.lease);
  }

  /** For the owner's first migration. */
  static async create(database: Connection): Promise<void> {
    await database.collection('outbox').createIndex({ stream: 1, sequence: 1 }, { unique: true });
  }

  /** Adds messages of one stream, numbered from `sequence` on. Call the result after the commit. */
  async add(
    session: ClientSession,
    topic: string,
    sequence: number,
    messages: readonly Message[],
  ): Promise<() => void> {
    void this.activity?.stir();
    const entries: Entry[] = [];
    for (const run of inRuns(messages, ENTRY_BYTES)) {
      const stream = String(run[0]?.stream);
      const stored = run.map(({ key, value }) => ({ key, value }));
      entries.push({
        topic,
        stream,
        sequence,
        messages: stored,
        origin: this.lease.holder,
        traceparent: traceparent(),
      });
      sequence += run.length;
    }
    for (const entry of entries) await this.entries.insertOne(entry, { session });
    return () => {
      if (this.lease.held) this.relay.hand(entries);
      this.loop?.wake();
    };
  }

  /** Whether the entry that begins with this message still waits. */
  async holds(stream: string, sequence: number): Promise<boolean> {
    return (await this.entries.countDocuments({ stream, sequence })) > 0;
  }

  /** Only the holder of a lease relays, since two relays would mix up a stream's order. */
  start(lifetime: Lifetime, keeper?: Keeper): void {
    this.activity = lifetime.activity;
    metrics.outboxAge.watch({ outbox: this.database.name }, () => this.ageInSeconds());
    let checkAt = 0;
    this.loop = lifetime.repeat('Relaying the outbox', 3600_000, async () => {
      for (let late; (late = this.relay.late[0]); this.relay.late.shift())
        await keeper?.retell(late.topic, late.stream, [
          ...new Set(late.messages.map(({ key }) => key)),
        ]);
      if (!this.lease.held) return;
      if (performance.now() >= checkAt) {
        await keeper?.checkLog();
        checkAt = performance.now() + CHECK_EVERY_MS;
      }
      await this.relay.run().catch((error: unknown) => {
        checkAt = 0;
        throw error;
      });
    });
    this.lease.keep(lifetime, () => {
      this.relay.reset();
      this.loop?.wake();
    });
    // For a commit whose answer was lost, and so was handed to no relay.
    lifetime.poll('Looking into the outbox', LOOK_EVERY_MS, () => Promise.resolve(this.look()));
    lifetime.repeat('Watching the outbox', 1000, () => this.watchOthers(lifetime.signal));
    lifetime.onEnd(() => this.relay.clear());
  }

  private async ageInSeconds(): Promise<number> {
    const oldest = await this.entries.findOne({}, { sort: { _id: 1 }, projection: { _id: 1 } });
    return oldest?._id
      ? Math.max(0, Math.floor((Date.now() - oldest._id.getTimestamp().getTime()) / 1000))
      : 0;
  }

  private look(): void {
    this.relay.look();
    this.loop?.wake();
  }

  private async watchOthers(signal: AbortSignal): Promise<void> {
    const changes = this.entries.watch(
      [
        { $match: { operationType: 'insert', 'fullDocument.origin': { $ne: this.lease.holder } } },
        { $project: { _id: 1 } },
      ],
      { maxAwaitTimeMS: 30_000 },
    );
    const close = (): void => void changes.close();
    signal.addEventListener('abort', close);
    try {
      while (await changes.next()) this.look();
    } finally {
      signal.removeEventListener('abort', close);
      await changes.close();
    }
  }
}

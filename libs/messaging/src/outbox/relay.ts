import type { Connection, mongo } from 'mongoose';
import { inTransaction, tracedBatch } from '#platform';
import type { EventLog } from '../event-log.js';
import type { Entry } from './entry.js';
import type { Lease } from './lease.js';

const ENTRIES_AT_ONCE = 16;
const MAX_UNCLEARED = 200;

/**
 * Moves entries to the log, each stream in order. An entry that this process has just written
 * goes out from memory if it is the next of its stream; in every other case MongoDB is asked.
 */
export class Relay {
  /** What may have reached the log after the newer messages of another relay. */
  readonly late: Entry[] = [];
  private readonly nextSequence = new Map<string, number>();
  private handed: Entry[] = [];
  private relayed: mongo.ObjectId[] = [];
  private mustLook = true;

  constructor(
    private readonly database: Connection,
    private readonly entries: mongo.Collection<Entry>,
    private readonly log: EventLog,
    private readonly lease: Lease,
  ) {}

  hand(entries: Entry[]): void {
    // While the log is down, entries wait in MongoDB and not in memory.
    if (this.handed.length < ENTRIES_AT_ONCE) this.handed.push(...entries);
    else this.look();
  }

  /** Makes the next run ask MongoDB. */
  look(): void {
    this.mustLook = true;
  }

  /** For when it is not known what the log has. */
  reset(): void {
    this.nextSequence.clear();
    this.handed = [];
    this.look();
  }

  async run(): Promise<void> {
    try {
      await this.send(
        this.handed.splice(0).filter((entry) => this.isNext(entry)),
        this.lease.watch(),
      );
      if (this.relayed.length > MAX_UNCLEARED) await this.clear();
      while (this.mustLook && this.lease.held) await this.sendStored();
    } catch (error) {
      this.reset();
      throw error;
    }
  }

  /** Removes what was relayed. If the process dies before this, it is only relayed again. */
  async clear(): Promise<void> {
    const relayed = [...this.relayed];
    if (relayed.length === 0) return;
    // All or none: an older entry that stayed would be sent after a newer one, and outlive it.
    await inTransaction(this.database, (session) =>
      this.entries.deleteMany({ _id: { $in: relayed } }, { session }),
    );
    this.relayed = this.relayed.slice(relayed.length);
  }

  private isNext({ stream, sequence, messages }: Entry): boolean {
    const next = this.nextSequence.get(stream);
    if (sequence === next) this.nextSequence.set(stream, next + messages.length);
    else if (next === undefined || sequence > next) this.look();
    return sequence === next;
  }

  private async sendStored(): Promise<void> {
    this.mustLook = false;
    const isOurs = this.lease.watch();
    await this.clear();
    // A change that MongoDB could still roll back must not get out.
    const stored = await this.entries
      .find({}, { readConcern: { level: 'majority' } })
      .sort({ stream: 1, sequence: 1 })
      .limit(ENTRIES_AT_ONCE)
      .toArray();
    for (const { stream, sequence, messages } of stored) {
      this.nextSequence.set(stream, sequence + messages.length);
    }
    await this.send(stored, isOurs);
    if (stored.length === ENTRIES_AT_ONCE) this.look();
  }

  /** Unless the lease was held all along, another relay may have sent these entries and newer ones. */
  private async send(entries: Entry[], isOurs: () => boolean): Promise<void> {
    for (const topic of new Set(entries.map((entry) => entry.topic))) {
      if (!isOurs()) throw new Error('Another process may relay the outbox now.');
      const ofTopic = entries.filter((entry) => entry.topic === topic);
      const messages = ofTopic.flatMap(({ stream, messages }) =>
        messages.map((message) => ({ ...message, stream })),
      );
      try {
        await tracedBatch(`outbox relay to ${topic}`, ofTopic, () =>
          this.log.publish(topic, messages),
        );
      } finally {
        if (!isOurs()) this.late.push(...ofTopic);
      }
    }
    this.relayed.push(...entries.flatMap(({ _id }) => _id ?? []));
  }
}

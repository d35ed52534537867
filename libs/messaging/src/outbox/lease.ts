import { randomUUID } from 'node:crypto';
import type { Connection, mongo } from 'mongoose';
import { type Lifetime, collectionOf, isDuplicateKey } from '#platform';

const TERM_MS = 4000;
const RENEW_MS = 1000;

/** Lets one process at a time do a piece of work. Expiry goes by MongoDB's clock alone. */
export class Lease {
  readonly holder = randomUUID();
  private heldUntil = 0;
  private gains = 0;
  private readonly leases: mongo.Collection<{ _id: string; holder: string; until: Date }>;

  constructor(
    database: Connection,
    private readonly name: string,
  ) {
    this.leases = collectionOf(database, 'leases');
  }

  get held(): boolean {
    return performance.now() < this.heldUntil;
  }

  /** Gives a test of whether the lease has been held without a break from now on. */
  watch(): () => boolean {
    const { gains } = this;
    return () => this.held && this.gains === gains;
  }

  keep(lifetime: Lifetime, onGained: () => void): void {
    lifetime.poll(`Renewing the ${this.name} lease`, RENEW_MS, async () => {
      const askedAt = performance.now();
      if (!(await this.take())) return;
      const gained = !this.held;
      this.heldUntil = askedAt + TERM_MS - RENEW_MS;
      if (!gained) return;
      this.gains++;
      onGained();
    });
    lifetime.onEnd(() => this.leases.deleteOne({ _id: this.name, holder: this.holder }));
  }

  private async take(): Promise<boolean> {
    const free = { $or: [{ $eq: ['$holder', this.holder] }, { $lt: ['$until', '$$NOW'] }] };
    const ours = { _id: this.name, holder: this.holder, until: { $add: ['$$NOW', TERM_MS] } };
    try {
      const lease = await this.leases.findOneAndUpdate(
        { _id: this.name },
        [{ $replaceWith: { $cond: [free, ours, '$$ROOT'] } }],
        { upsert: true, returnDocument: 'after' },
      );
      return lease?.holder === this.holder;
    } catch (error) {
      if (isDuplicateKey(error)) return false;
      throw error;
    }
  }
}

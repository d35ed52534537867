import { createHash } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { CacheStore, type DeliveryDoc, type Occurrence, type WebhookDoc } from '../store.js';
import { Courier } from './courier.js';

/** Deliveries wait in MongoDB, so that neither a kill nor a lost Redis drops one. */
@Injectable()
export class Deliveries {
  constructor(
    private readonly store: CacheStore,
    private readonly courier: Courier,
  ) {}

  /** For each webhook that wants them. An event that comes again has the same id, and adds nothing. */
  async add(occurrences: (readonly [eventId: string, Occurrence])[]): Promise<void> {
    if (occurrences.length === 0) return;
    const webhooks = await this.store.webhooks.find({ enabled: true }).toArray();
    const writes = webhooks.flatMap((webhook) =>
      occurrences
        .filter(([, occurrence]) => wants(webhook, occurrence))
        .map(([eventId, occurrence]) => {
          const { _id, ...delivery } = newDelivery(webhook, eventId, occurrence);
          return {
            updateOne: { filter: { _id }, update: { $setOnInsert: delivery }, upsert: true },
          };
        }),
    );
    if (writes.length === 0) return;
    await this.store.deliveries.bulkWrite(writes);
    this.courier.wake();
  }
}

export function newDelivery(
  { _id: webhookId }: WebhookDoc,
  eventId: string,
  occurrence: Occurrence,
): DeliveryDoc {
  const _id = `msg_${createHash('sha256').update(`${webhookId} ${eventId}`).digest('hex').slice(0, 32)}`;
  const now = new Date();
  // Clocks differ between machines, and what is due in the future would wait.
  const dueAt = new Date(Math.min(Date.parse(occurrence.time), now.getTime()));
  return {
    _id,
    webhookId,
    occurrence,
    payload: null,
    state: 'pending',
    attempts: [],
    failures: 0,
    createdAt: now,
    dueAt,
  };
}

function wants(
  { events, trees, since }: WebhookDoc,
  { type, tree = '', time }: Occurrence,
): boolean {
  return (
    time >= since &&
    (events?.some((each) => each === type) ?? true) &&
    (trees?.includes(tree) ?? true)
  );
}

import { Injectable } from '@nestjs/common';
import type { JsonObject } from '#contracts';
import { Config, Lifetime, type Repeating, isOutage, messageOf, metrics } from '#platform';
import { Outbound, type Reply } from '../outbound/outbound.js';
import { signedHeaders } from '../outbound/signatures.js';
import { CacheStore, type DeliveryDoc, type WebhookDoc } from '../store.js';
import { Payloads } from './payloads.js';

const [MINUTE, HOUR] = [60, 3600];

/** In seconds. The last attempt comes after about three days. */
const GAPS = [
  1,
  5,
  30,
  5 * MINUTE,
  30 * MINUTE,
  2 * HOUR,
  5 * HOUR,
  10 * HOUR,
  14 * HOUR,
  20 * HOUR,
  24 * HOUR,
];
const THROTTLING = [429, 502, 504];
const THROTTLED_MS = 1000;
const KEPT_MS = 30 * 24 * HOUR * 1000;

const inMs = (ms: number): Date => new Date(Date.now() + ms);

/** Sends each webhook its deliveries one at a time, so an endpoint that hangs holds up only itself. */
@Injectable()
export class Courier {
  private readonly busy = new Set<string>();
  private readonly loop: Repeating;
  private readonly timeoutMs: number;

  constructor(
    private readonly store: CacheStore,
    private readonly payloads: Payloads,
    private readonly outbound: Outbound,
    private readonly lifetime: Lifetime,
    config: Config,
  ) {
    this.timeoutMs = config.env.COPPICE_WEBHOOK_TIMEOUT_SECONDS * 1000;
    this.loop = lifetime.poll('Sending webhooks', 1000, () => this.look());
  }

  wake(): void {
    this.loop.wake();
  }

  /** One attempt, and what follows from it. */
  async attempt(webhook: WebhookDoc, delivery: DeliveryDoc, payload: JsonObject): Promise<void> {
    const { url, secret, former } = webhook;
    const [at, body] = [new Date(), JSON.stringify(payload)];
    const headers = signedHeaders(
      delivery._id,
      body,
      former && former.until > at ? [secret, former.secret] : [secret],
    );
    const outcome = await this.outbound
      .send({ url, method: 'POST', headers, body, timeoutMs: this.timeoutMs })
      .catch((error: unknown) => messageOf(error));
    if (this.lifetime.signal.aborted && typeof outcome === 'string') return this.putBack(delivery);

    const reply = typeof outcome === 'string' ? undefined : outcome;
    const error =
      typeof outcome === 'string'
        ? outcome
        : outcome.status >= 300
          ? `It answered ${outcome.status}`
          : null;
    metrics.webhooks.inc({ outcome: error === null ? 'done' : 'failed' });
    const attempt = {
      at: at.toISOString(),
      ms: Date.now() - at.getTime(),
      status: reply?.status ?? null,
      error,
    };
    await this.store.deliveries.updateOne(
      { _id: delivery._id },
      {
        $set: { payload, ...nextFor(delivery, error === null, reply) },
        $push: { attempts: { $each: [attempt], $slice: -50 } },
      },
    );

    const restMs =
      error && (reply?.retryAfterMs ?? (THROTTLING.includes(reply?.status ?? 0) && THROTTLED_MS));
    const $set = {
      lastError: error,
      ...(reply?.status === 410 && { enabled: false }),
      ...(restMs && { pausedUntil: inMs(restMs) }),
    };
    if (error !== null || webhook.lastError !== null)
      await this.store.webhooks.updateOne({ _id: webhook._id, url }, { $set });
  }

  private async look(): Promise<void> {
    const due = await this.store.deliveries.distinct('webhookId', { state: 'pending' });
    // A retry may be only seconds away.
    if (due.length > 0) void this.lifetime.activity.stir();
    for (const id of due.filter((each) => !this.busy.has(each))) {
      this.busy.add(id);
      this.lifetime.spawn('Sending to a webhook', () =>
        this.serve(id)
          .catch((error: unknown) => {
            if (!isOutage(error)) throw error;
          })
          .finally(() => this.busy.delete(id)),
      );
    }
  }

  private async serve(webhookId: string): Promise<void> {
    const { webhooks, deliveries } = this.store;
    while (!this.lifetime.signal.aborted) {
      const webhook = await webhooks.findOne({ _id: webhookId });
      if (!webhook) return void (await deliveries.deleteMany({ webhookId }));
      if (!webhook.enabled || (webhook.pausedUntil ?? 0) > new Date()) return;
      const delivery = await deliveries.findOneAndUpdate(
        { state: 'pending', webhookId, dueAt: { $lte: new Date() } },
        { $set: { dueAt: inMs(this.timeoutMs + 6000) } },
        { sort: { dueAt: 1, 'occurrence.revision': 1 } },
      );
      if (!delivery) return;
      const payload = await this.payloads.of(delivery.occurrence).catch(async (error: unknown) => {
        await this.putBack(delivery);
        throw error;
      });
      await this.attempt(webhook, delivery, payload);
    }
  }

  /** Last in line, and without counting as an attempt. */
  private async putBack({ _id }: DeliveryDoc): Promise<void> {
    await this.store.deliveries.updateOne({ _id }, { $set: { dueAt: new Date() } });
  }
}

function nextFor(
  { failures, occurrence }: DeliveryDoc,
  hasArrived: boolean,
  reply: Reply | undefined,
): Partial<DeliveryDoc> {
  const gap = occurrence.type === 'ping' || reply?.status === 410 ? undefined : GAPS[failures];
  if (hasArrived || gap === undefined)
    return { state: hasArrived ? 'delivered' : 'failed', expiresAt: inMs(KEPT_MS) };
  const jittered = gap * 1000 * (0.8 + Math.random() * 0.4);
  return { failures: failures + 1, dueAt: inMs(Math.max(jittered, reply?.retryAfterMs ?? 0)) };
}

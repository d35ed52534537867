import { randomUUID } from 'node:crypto';
import { Controller, Get, Param, Post, Query } from '@nestjs/common';
import { AdminApi, Needs } from '#access';
import { Audited } from '#audit';
import {
  type DeliveriesQuery,
  type List,
  NotFound,
  Problem,
  type WebhookDelivery,
  deliveriesQuery,
  listSchema,
  offsetOf,
  toList,
  webhookDelivery,
} from '#contracts';
import { Answers } from '#platform';
import { CacheStore, type DeliveryDoc } from '../store.js';
import { Courier } from './courier.js';
import { newDelivery } from './deliveries.js';
import { Payloads } from './payloads.js';
import { required } from './webhooks.controller.js';

const PING_MS = 600_000;

@AdminApi('webhooks')
@Controller('admin/api/webhooks/:id')
export class DeliveriesController {
  constructor(
    private readonly store: CacheStore,
    private readonly courier: Courier,
    private readonly payloads: Payloads,
  ) {}

  @Get('deliveries')
  @Needs('webhooks', 'view')
  @Answers(
    200,
    "List a webhook's deliveries, the newest first",
    listSchema('deliveries', webhookDelivery),
  )
  async list(
    @Param('id') webhookId: string,
    @Query({ schema: deliveriesQuery }) { state, ...asked }: DeliveriesQuery,
  ): Promise<List<'deliveries', WebhookDelivery>> {
    const { webhooks, deliveries } = this.store;
    required(await webhooks.findOne({ _id: webhookId }));
    const filter = { webhookId, ...(state && { state }) };
    const page = deliveries
      .find(filter)
      .sort({ createdAt: -1, 'occurrence.revision': -1 })
      .skip(offsetOf(asked))
      .limit(asked.limit);
    return toList(
      'deliveries',
      (await page.toArray()).map(answerOf),
      await deliveries.countDocuments(filter),
      asked,
    );
  }

  @Post('deliveries/:deliveryId/redeliver')
  @Needs('webhooks', 'edit')
  @Audited('webhook', 'redeliver')
  @Answers(202, 'Send a delivery again, under the same id', webhookDelivery)
  async redeliver(
    @Param('id') webhookId: string,
    @Param('deliveryId') _id: string,
  ): Promise<WebhookDelivery> {
    const { enabled } = required(await this.store.webhooks.findOne({ _id: webhookId }));
    if (!enabled)
      throw new Problem(409, 'webhook-disabled', 'The webhook is disabled. Enable it first.');
    const delivery = await this.store.deliveries.findOneAndUpdate(
      { _id, webhookId },
      { $set: { state: 'pending', failures: 0, dueAt: new Date() }, $unset: { expiresAt: true } },
      { returnDocument: 'after' },
    );
    this.courier.wake();
    return answerOf(delivery);
  }

  @Post('ping')
  @Needs('webhooks', 'edit')
  @Answers(200, 'Send a test event once, and tell how it went', webhookDelivery)
  async ping(@Param('id') _id: string): Promise<WebhookDelivery> {
    const { webhooks, deliveries } = this.store;
    const webhook = required(await webhooks.findOne({ _id }));
    const delivery = newDelivery(webhook, randomUUID(), {
      type: 'ping',
      time: new Date().toISOString(),
    });
    // Not yet due, so that the courier leaves it to this request.
    await deliveries.insertOne({ ...delivery, dueAt: new Date(Date.now() + PING_MS) });
    await this.courier.attempt(webhook, delivery, await this.payloads.of(delivery.occurrence));
    return answerOf(await deliveries.findOne({ _id: delivery._id }));
  }
}

function answerOf(delivery: DeliveryDoc | null): WebhookDelivery {
  if (!delivery) throw new NotFound('There is no such delivery.');
  const { _id: id, occurrence, state, createdAt, dueAt, payload, attempts } = delivery;
  const nextAttemptAt = state === 'pending' ? dueAt.toISOString() : null;
  return {
    id,
    type: occurrence.type,
    state,
    createdAt: createdAt.toISOString(),
    nextAttemptAt,
    payload,
    attempts,
  };
}

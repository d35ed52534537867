import { Body, Controller, Delete, Get, Param, Post, Put, Query } from '@nestjs/common';
import { v7 as uuid } from 'uuid';
import { AdminApi, Needs } from '#access';
import { Audited } from '#audit';
import {
  type CreateWebhookInput,
  type List,
  NotFound,
  type Paging,
  type RotateSecretInput,
  type UpdateWebhookInput,
  type WebhookAnswer,
  createWebhookInput,
  listSchema,
  pageOf,
  paging,
  rotateSecretInput,
  toList,
  updateWebhookInput,
  webhookAnswer,
} from '#contracts';
import { Answers } from '#platform';
import { Outbound } from '../outbound/outbound.js';
import { newSecret } from '../outbound/signatures.js';
import { CacheStore, type WebhookDoc } from '../store.js';

@AdminApi('webhooks')
@Controller('admin/api/webhooks')
export class WebhooksController {
  constructor(
    private readonly store: CacheStore,
    private readonly outbound: Outbound,
  ) {}

  @Get()
  @Needs('webhooks', 'view')
  @Answers(200, 'List the webhooks', listSchema('webhooks', webhookAnswer))
  async list(@Query({ schema: paging }) asked: Paging): Promise<List<'webhooks', WebhookAnswer>> {
    const all = await this.store.webhooks.find().sort('_id').toArray();
    return toList('webhooks', pageOf(all, asked).map(answerOf), all.length, asked);
  }

  @Get(':id')
  @Needs('webhooks', 'view')
  @Answers(200, 'Read a webhook', webhookAnswer)
  async find(@Param('id') _id: string): Promise<WebhookAnswer> {
    return answerOf(required(await this.store.webhooks.findOne({ _id })));
  }

  @Post()
  @Needs('webhooks', 'add')
  @Audited('webhook', 'create')
  @Answers(201, 'Add a webhook; only this answer has its secret', webhookAnswer)
  async create(
    @Body({ schema: createWebhookInput }) input: CreateWebhookInput,
  ): Promise<WebhookAnswer> {
    await this.outbound.check(input.url);
    const usual = { name: null, events: null, trees: null, enabled: true, lastError: null };
    const webhook = {
      ...usual,
      ...input,
      _id: uuid(),
      secret: newSecret(),
      since: new Date().toISOString(),
    };
    await this.store.webhooks.insertOne(webhook);
    return { ...answerOf(webhook), secret: webhook.secret };
  }

  @Put(':id')
  @Needs('webhooks', 'edit')
  @Audited('webhook', 'update')
  @Answers(200, 'Change the members that the body names', webhookAnswer)
  async update(
    @Param('id') _id: string,
    @Body({ schema: updateWebhookInput }) { url, name, events, trees, enabled }: UpdateWebhookInput,
  ): Promise<WebhookAnswer> {
    if (url !== undefined) await this.outbound.check(url);
    const $set = { url, name, events, trees, enabled, pausedUntil: new Date(0) };
    return answerOf(
      required(
        await this.store.webhooks.findOneAndUpdate({ _id }, { $set }, { returnDocument: 'after' }),
      ),
    );
  }

  @Post(':id/secret')
  @Needs('webhooks', 'edit')
  @Audited('webhook', 'rotate-secret')
  @Answers(200, 'Give it a new secret; the old one signs too for a while', webhookAnswer)
  async rotate(
    @Param('id') _id: string,
    @Body({ schema: rotateSecretInput }) { overlapHours }: RotateSecretInput,
  ): Promise<WebhookAnswer> {
    const [secret, until] = [newSecret(), new Date(Date.now() + overlapHours * 3600_000)];
    const update = [{ $set: { secret, former: { secret: '$secret', until } } }];
    return {
      ...answerOf(required(await this.store.webhooks.findOneAndUpdate({ _id }, update))),
      secret,
    };
  }

  @Delete(':id')
  @Needs('webhooks', 'delete')
  @Audited('webhook', 'delete')
  @Answers(204, 'Remove a webhook, with its deliveries')
  async remove(@Param('id') _id: string): Promise<void> {
    required(await this.store.webhooks.findOneAndDelete({ _id }));
    await this.store.deliveries.deleteMany({ webhookId: _id });
  }
}

export function required(webhook: WebhookDoc | null): WebhookDoc {
  if (!webhook) throw new NotFound('There is no such webhook.');
  return webhook;
}

function answerOf({
  _id: id,
  url,
  name,
  events,
  trees,
  enabled,
  lastError,
}: WebhookDoc): WebhookAnswer {
  return { id, url, name, events, trees, enabled, lastError };
}

import { z } from 'zod';
import { paging } from '../list.js';
import { jsonObject, line, treeKey } from '../values.js';
import { readOnly } from './accounts.js';
import { destinationUrl } from './cache.js';

export const webhookEvent = z.enum([
  'node.published',
  'node.unpublished',
  'node.updated',
  'node.moved',
  'node.deleted',
  'node.restored',
  'realm.changed',
  'tree.changed',
]);
export type WebhookEvent = z.infer<typeof webhookEvent>;

const webhook = z.strictObject({
  url: destinationUrl,
  name: line.max(200).nullable(),
  events: z.array(webhookEvent).min(1).nullable().describe('Null for all'),
  trees: z.array(treeKey).min(1).max(1000).nullable().describe('Null for all'),
  enabled: z.boolean(),
});

export const createWebhookInput = webhook.partial().required({ url: true });
export type CreateWebhookInput = z.infer<typeof createWebhookInput>;

export const updateWebhookInput = webhook.extend({ id: readOnly, lastError: readOnly }).partial();
export type UpdateWebhookInput = z.infer<typeof updateWebhookInput>;

export const rotateSecretInput = z
  .strictObject({
    overlapHours: z.number().min(0).max(720).default(24).describe('How long the old one signs too'),
  })
  .prefault({});
export type RotateSecretInput = z.infer<typeof rotateSecretInput>;

export const webhookAnswer = webhook
  .extend({
    id: z.string(),
    lastError: z.string().nullable().describe('Why its last attempt failed, if it did'),
    secret: z.string().optional().describe('Only in the answer that makes it'),
  })
  .meta({ id: 'Webhook' });
export type WebhookAnswer = z.infer<typeof webhookAnswer>;

const deliveryState = z.enum(['pending', 'delivered', 'failed']);

export const deliveriesQuery = paging.extend({ state: deliveryState.optional() });
export type DeliveriesQuery = z.infer<typeof deliveriesQuery>;

export const webhookDelivery = z
  .object({
    id: z.string().describe('Its webhook-id'),
    type: z.string(),
    state: deliveryState,
    createdAt: z.string(),
    nextAttemptAt: z.string().nullable(),
    payload: jsonObject.nullable().describe('As it was last sent'),
    attempts: z.array(
      z.object({
        at: z.string(),
        ms: z.int(),
        status: z.int().nullable(),
        error: z.string().nullable(),
      }),
    ),
  })
  .meta({ id: 'WebhookDelivery' });
export type WebhookDelivery = z.infer<typeof webhookDelivery>;

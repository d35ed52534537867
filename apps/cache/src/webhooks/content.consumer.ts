import { Controller } from '@nestjs/common';
import { Payload } from '@nestjs/microservices';
import {
  CONTENT_TOPIC,
  type ContentEvent,
  NODE_CHANGED,
  TREE_CHANGED,
  type WebhookEvent,
} from '#contracts';
import { Consumes, type EventBatch } from '#messaging';
import type { Occurrence } from '../store.js';
import { Deliveries } from './deliveries.js';

const BY_ACTION: Record<string, WebhookEvent | undefined> = {
  publish: 'node.published',
  create: 'node.published',
  copy: 'node.published',
  unpublish: 'node.unpublished',
  archive: 'node.unpublished',
  move: 'node.moved',
  delete: 'node.deleted',
  undelete: 'node.restored',
};

/** It reads the content's own events and not the projector's, some of which a lost Redis skips. */
@Controller()
export class ContentConsumer {
  constructor(private readonly deliveries: Deliveries) {}

  @Consumes({ topic: CONTENT_TOPIC, group: 'webhooks', givesWay: true })
  consume(@Payload() { events }: EventBatch<ContentEvent>): Promise<void> {
    return this.deliveries.add(
      events.flatMap((event) => {
        const occurrence = occurrenceOf(event);
        return occurrence ? [[event.id, occurrence] as const] : [];
      }),
    );
  }
}

/** Nothing is told of what concerns drafts alone. */
function occurrenceOf({ type, time, data }: ContentEvent): Occurrence | undefined {
  const { tree, revision, action } = data;
  if (type === TREE_CHANGED && action !== 'republish')
    return { type: 'tree.changed', time, tree, revision };
  if (type !== NODE_CHANGED || !data.affectsLive) return undefined;
  return {
    type: BY_ACTION[action] ?? 'node.updated',
    time,
    tree,
    revision,
    nodeId: data.node.id,
    locale: data.locale,
  };
}

import { Controller } from '@nestjs/common';
import { Payload } from '@nestjs/microservices';
import {
  ITEM_RELEASED,
  ITEM_STORED,
  REQUEST_REFUSED,
  TRASH_TOPIC,
  type TrashEvent,
} from '#contracts';
import { Consumes, type EventBatch } from '#messaging';
import { OwnerHandler } from '../handlers/owner-handler.js';
import { TrashStore } from '../store.js';

/** Keeps the list of items in step with what their owners tell. */
@Controller()
export class ItemsConsumer {
  constructor(
    private readonly store: TrashStore,
    private readonly owners: OwnerHandler,
  ) {}

  @Consumes({ topic: TRASH_TOPIC, group: 'trash' })
  async consume(@Payload() { events }: EventBatch<TrashEvent>): Promise<void> {
    for (const event of events) await this.apply(event);
  }

  private async apply({ type, data }: TrashEvent): Promise<void> {
    const { items } = this.store;
    if (type === ITEM_STORED) {
      const { id: _id, ...item } = data.item;
      const fresh = {
        ...item,
        owner: data.owner,
        scope: data.scope,
        data: null,
        claimedUntil: null,
        doomedBy: null,
      };
      await items.updateOne(
        { _id },
        { $setOnInsert: fresh, ...(data.node && { $set: { node: data.node } }) },
        { upsert: true },
      );
    } else if (type === ITEM_RELEASED) {
      const { itemId, requestId, restored, revision } = data;
      await items.deleteOne({ _id: itemId });
      if (requestId) await this.owners.replied(requestId, { problem: null, restored, revision });
    } else if (type === REQUEST_REFUSED) {
      await this.owners.replied(data.requestId, {
        problem: data.problem,
        restored: null,
        revision: null,
      });
    } else {
      await items.deleteMany({ scope: data.scope });
    }
  }
}

import { EventEmitter, once } from 'node:events';
import { Injectable } from '@nestjs/common';
import { type JsonObject, Problem, TRASH_REQUESTED, TRASH_REQUESTS_TOPIC } from '#contracts';
import { EventLog, newEnvelope, toMessage } from '#messaging';
import { type ItemDoc, type OutcomeDoc, TrashStore } from '../store.js';
import type { Asker, Handler, Settled } from './handler.js';

const PATIENCE_MS = 5000;
const LOOK_AGAIN_MS = 50;

/** For resources that another service keeps: it is asked by an event, and replies by one. */
@Injectable()
export class OwnerHandler implements Handler {
  private readonly replies = new EventEmitter();

  constructor(
    private readonly log: EventLog,
    private readonly store: TrashStore,
  ) {}

  async settle(
    item: ItemDoc,
    wish: 'restore' | 'remove',
    form: JsonObject,
    { name: actor, ref: by }: Asker,
  ): Promise<Settled | 'pending'> {
    const { _id: id, owner, resourceId, tree } = item;
    const data = { wish, owner, item: { id, resourceId, tree }, form, actor, by };
    const request = { ...newEnvelope('trash', id), type: TRASH_REQUESTED, data } as const;
    await this.log.publish(TRASH_REQUESTS_TOPIC.name, [toMessage(TRASH_REQUESTS_TOPIC, request)]);

    const deadline = performance.now() + PATIENCE_MS;
    while (performance.now() < deadline) {
      const signal = AbortSignal.timeout(LOOK_AGAIN_MS);
      const heard = once(this.replies, request.id, { signal }).catch(() => undefined);
      // Another replica may be the one that hears the reply.
      const outcome = await this.store.outcomes.findById(request.id).lean();
      if (outcome?.problem) throw Problem.from(outcome.problem);
      if (outcome) return outcome;
      await heard;
    }
    return 'pending';
  }

  async replied(requestId: string, outcome: Omit<OutcomeDoc, '_id' | 'at'>): Promise<void> {
    await this.store.outcomes.updateOne(
      { _id: requestId },
      { ...outcome, at: new Date() },
      { upsert: true },
    );
    this.replies.emit(requestId);
  }
}

import type { ActorRef, JsonObject } from '#contracts';
import type { ItemDoc } from '../store.js';

export interface Settled {
  restored: JsonObject | null;
  revision: string | null;
}

export interface Asker {
  name: string;
  /** Null for the trash itself. */
  ref: ActorRef | null;
}

/** Carries out a wish, or throws the `Problem` that refuses it. `pending`: it is still under way. */
export interface Handler {
  settle(
    item: ItemDoc,
    wish: 'restore' | 'remove',
    form: JsonObject,
    asker: Asker,
  ): Promise<Settled | 'pending'>;
}

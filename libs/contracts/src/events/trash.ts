import { z } from 'zod';
import { actorRef } from '../permissions.js';
import { problemDetails } from '../problem.js';
import { jsonObject } from '../values.js';
import { envelope, type Topic } from './cloud-event.js';

export const ITEM_STORED = 'coppice.trash.stored.v1';
export const ITEM_RELEASED = 'coppice.trash.released.v1';
export const REQUEST_REFUSED = 'coppice.trash.refused.v1';
export const SCOPE_CLEARED = 'coppice.trash.cleared.v1';
export const TRASH_REQUESTED = 'coppice.trash.requested.v1';

export const trashItem = z.object({
  id: z.string(),
  resourceKey: z.string(),
  resourceId: z.string(),
  title: z.string(),
  tree: z.string().nullable(),
  deletedAt: z.string(),
  deletedBy: z.string(),
  form: z.array(jsonObject).describe('The properties that a restore takes'),
});
export type TrashItem = z.infer<typeof trashItem>;

/** What it takes to tell who may see the item of a node. */
const trashedNode = z.object({
  locales: z.array(z.string()),
  /** The tree's revision at which it came to its place. */
  revision: z.int(),
  /** The ancestors that protected it have been removed, so it is for administrators alone. */
  guarded: z.boolean(),
});
export type TrashedNode = z.infer<typeof trashedNode>;

/** `stream` keeps an item's events in order. */
const about = z.object({ stream: z.string() });

const trashEvent = z.discriminatedUnion('type', [
  envelope.extend({
    type: z.literal(ITEM_STORED),
    /** `owner` is the service that keeps the resource; `scope` is what the item would go with. */
    data: about.extend({
      item: trashItem,
      owner: z.string(),
      scope: z.string(),
      node: trashedNode.optional(),
    }),
  }),
  envelope.extend({
    type: z.literal(ITEM_RELEASED),
    data: about.extend({
      itemId: z.string(),
      requestId: z.string().nullable(),
      /** The restored resource, or null after a removal. */
      restored: jsonObject.nullable(),
      revision: z.string().nullable(),
    }),
  }),
  envelope.extend({
    type: z.literal(REQUEST_REFUSED),
    data: about.extend({ requestId: z.string(), problem: problemDetails }),
  }),
  envelope.extend({ type: z.literal(SCOPE_CLEARED), data: about.extend({ scope: z.string() }) }),
]);
export type TrashEvent = z.infer<typeof trashEvent>;

/** From the owners of resources to the trash. */
export const TRASH_TOPIC: Topic<TrashEvent> = {
  name: 'coppice.trash',
  schema: trashEvent,
  compacted: true,
  streamOf: (event) => event.data.stream,
};

const trashRequest = envelope.extend({
  type: z.literal(TRASH_REQUESTED),
  data: z.object({
    wish: z.enum(['restore', 'remove']),
    owner: z.string(),
    item: trashItem.pick({ id: true, resourceId: true, tree: true }),
    form: jsonObject,
    actor: z.string(),
    /** Whose rights count. Without it the platform asks by itself. */
    by: actorRef.nullish(),
  }),
});
export type TrashRequest = z.infer<typeof trashRequest>;

/** From the trash to the owners, who alone decide. The event's id is the request's. */
export const TRASH_REQUESTS_TOPIC: Topic<TrashRequest> = {
  name: 'coppice.trash-requests',
  schema: trashRequest,
  compacted: false,
  streamOf: (event) => event.data.item.tree ?? event.data.owner,
};

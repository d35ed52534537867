import { z } from 'zod';
import { envelope, type Topic } from './cloud-event.js';

export const MESSAGE_PARKED = 'coppice.message.parked.v1';

export const parkedMessage = z.object({
  topic: z.string(),
  group: z.string(),
  partition: z.int(),
  offset: z.int(),
  key: z.string().nullable(),
  value: z.string().nullable(),
  reason: z.string(),
  replayedAt: z.string().nullable(),
});
export type ParkedMessage = z.infer<typeof parkedMessage>;

const deadLetterEvent = envelope.extend({ type: z.literal(MESSAGE_PARKED), data: parkedMessage });
export type DeadLetterEvent = z.infer<typeof deadLetterEvent>;

export const DEAD_LETTER_TOPIC: Topic<DeadLetterEvent> = {
  name: 'coppice.dead-letters',
  schema: deadLetterEvent,
  compacted: true,
  streamOf: () => 'dead-letters',
};

import { z } from 'zod';

/** The CloudEvents 1.0 attributes that every event has beside its `type` and `data`. */
export const envelope = z.object({
  specversion: z.literal('1.0'),
  id: z.string().min(1),
  source: z.string().min(1),
  subject: z.string(),
  time: z.iso.datetime(),
  traceparent: z.string().optional(),
});
export type Envelope = z.infer<typeof envelope>;

export interface Topic<Event extends Envelope = Envelope> {
  name: string;
  schema: z.ZodType<Event>;
  /** A compacted topic keeps the last event of each subject for ever, another all for a week. */
  compacted: boolean;
  /** Events of one stream stay in order. */
  streamOf(event: Event): string;
}

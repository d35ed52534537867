import { z } from 'zod';
import { paging } from '../list.js';
import { nodeRef } from '../values.js';

export const visitsQuery = paging.extend({
  by: z.enum(['page', 'referrer', 'variant', 'day']).default('page'),
  nodeId: nodeRef.optional().describe('Only those of this page'),
  from: z.iso.date().optional(),
  to: z.iso.date().optional(),
});
export type VisitsQuery = z.infer<typeof visitsQuery>;

export const visitsRow = z.object({
  value: z
    .string()
    .describe('A node\'s id, a host or "" for none, "test:variant", or a day in UTC'),
  title: z.string().optional().describe('That of a page'),
  count: z.int(),
});
export type VisitsRow = z.infer<typeof visitsRow>;

import { z } from 'zod';
import { parkedMessage } from '../events/dead-letters.js';
import { treeKey } from '../values.js';

export const treeSelection = z
  .strictObject({ tree: treeKey.optional().describe('Every tree if left out') })
  .default({});
export type TreeSelection = z.infer<typeof treeSelection>;

export const rebuildAnswer = z
  .object({
    id: z.string(),
    state: z.enum(['running', 'completed', 'failed']),
    rebuilt: z.array(z.string()),
    error: z.string().nullable(),
  })
  .meta({ id: 'Rebuild' });
export type RebuildAnswer = z.infer<typeof rebuildAnswer>;

export const searchIndexAnswer = z.object({
  state: z.enum(['running', 'completed']).describe('That of its last build'),
  nodes: z.int(),
});
export type SearchIndexAnswer = z.infer<typeof searchIndexAnswer>;

export const deadLetterAnswer = parkedMessage.extend({ id: z.string() }).meta({ id: 'DeadLetter' });
export type DeadLetterAnswer = z.infer<typeof deadLetterAnswer>;

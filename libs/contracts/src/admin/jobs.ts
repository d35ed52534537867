import { z } from 'zod';
import { problemDetails } from '../problem.js';
import { flag, text } from '../values.js';
import { localeQuery } from './nodes.js';

const column = text.max(200).optional();

export const importQuery = localeQuery.extend({
  publish: flag.default(false),
  idColumn: column,
  parentColumn: column,
  titleColumn: column,
});
export type ImportQuery = z.infer<typeof importQuery>;

export const jobAnswer = z
  .object({
    id: z.string(),
    kind: z.string(),
    tree: z.string().nullable(),
    state: z.enum(['running', 'completed', 'failed']),
    progress: z.object({ done: z.int(), total: z.int().nullable() }),
    report: z.record(z.string(), z.int()).describe('How many rows had each outcome'),
    nodeId: z.string().nullable().describe('For a copy, the top of the new branch'),
    output: z.array(z.string()).describe('For a task, the last lines that it logged'),
    revision: z.string().nullable().describe('Of its last write, for minRevision'),
    error: problemDetails.nullable(),
  })
  .meta({ id: 'Job' });
export type JobAnswer = z.infer<typeof jobAnswer>;

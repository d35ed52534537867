import { z } from 'zod';
import { problemDetails } from '../problem.js';
import { importDetails } from './imports.js';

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
    details: importDetails.optional().describe('Of an import, once its file is checked'),
    error: problemDetails.nullable(),
  })
  .meta({ id: 'Job' });
export type JobAnswer = z.infer<typeof jobAnswer>;

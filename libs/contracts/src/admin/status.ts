import { z } from 'zod';

export const serviceStatus = z.object({
  name: z.string(),
  state: z.enum(['ready', 'not ready', 'unreachable']),
  detail: z.string().nullable().describe('What is wrong'),
});
export type ServiceStatus = z.infer<typeof serviceStatus>;

export const treeProjection = z.object({
  tree: z.string(),
  nodes: z.int(),
  revision: z.int(),
  projected: z
    .int()
    .nullable()
    .describe('The revision that visitors get; null while it is rebuilt'),
  lag: z.int().describe('How many events that is behind'),
});
export type TreeProjection = z.infer<typeof treeProjection>;

import { z } from 'zod';

export const serviceStatus = z.object({
  name: z.string(),
  state: z.enum(['ready', 'not ready', 'unreachable']),
  detail: z.string().nullable().describe('What is wrong'),
});
export type ServiceStatus = z.infer<typeof serviceStatus>;

export const figuresAnswer = z.object({
  figures: z.record(z.string(), z.number()).describe('By their names in Prometheus'),
});
export type Figures = z.infer<typeof figuresAnswer>;

export const verification = z.object({
  compared: z.int().describe('How many records MongoDB has'),
  total: z.int().describe('How many differences there are'),
  differences: z.array(z.string()).describe('The first 100'),
});
export type Verification = z.infer<typeof verification>;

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

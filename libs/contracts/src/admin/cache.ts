import { z } from 'zod';

export const cacheTargetInput = z.strictObject({
  kind: z.literal('varnish'),
  url: z
    .url({ protocol: /^https?$/, abort: true })
    .max(2000)
    .refine((url) => !new URL(url).username && !new URL(url).password, 'Must hold no credentials'),
});
export type CacheTargetInput = z.infer<typeof cacheTargetInput>;

export const cacheTargetAnswer = z
  .object({
    id: z.string(),
    kind: z.literal('varnish'),
    url: z.string(),
    lastError: z.string().nullable().describe('Why its last purge failed, if it did'),
  })
  .meta({ id: 'CacheTarget' });
export type CacheTargetAnswer = z.infer<typeof cacheTargetAnswer>;

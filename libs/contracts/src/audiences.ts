import { z } from 'zod';
import { line, nodeId } from './values.js';

/** The key or id of a target group or a test, or a variant. It travels in headers. */
export const audienceName = z.string().regex(/^[\w-]{1,100}$/, 'Use letters, digits, "-" and "_"');

const value = line.min(1).max(500);

const condition = z.discriminatedUnion('type', [
  z.strictObject({ type: z.enum(['locale', 'referrer', 'browser', 'os']), value }),
  z.strictObject({ type: z.literal('device'), value: z.enum(['smartphone', 'tablet', 'desktop']) }),
  z.strictObject({ type: z.literal('page'), value: nodeId }),
  z.strictObject({ type: z.literal('query_string'), parameter: value, value }),
  z.strictObject({ type: z.literal('custom'), name: audienceName, value: value.optional() }),
]);
export type AudienceCondition = z.infer<typeof condition>;

/** From the most frequent to the rarest. */
export const FREQUENCIES = ['hit', 'session', 'visitor'] as const;

export const audienceRules = z
  .array(
    z.strictObject({
      frequency: z.enum(FREQUENCIES).default('hit'),
      conditions: z.array(condition).min(1).max(20),
    }),
  )
  .max(50);

export const testVariants = z
  .array(z.strictObject({ key: audienceName, weight: z.number().min(0).max(1e6).default(1) }))
  .min(2)
  .max(20)
  .refine((all) => new Set(all.map(({ key }) => key)).size === all.length, 'Names a variant twice')
  .refine((all) => all.some(({ weight }) => weight > 0), 'Needs a weight above 0');

const inSite = z.object({ site: z.string().optional(), active: z.boolean().default(true) });

/** As the fields of their nodes have them. */
export const targetGroup = inSite.extend({
  priority: z.number().default(3),
  rules: audienceRules.default([]),
});
export const abTest = inSite.extend({
  page: nodeId.optional(),
  variants: testVariants,
  stickyDays: z.number().default(30),
});

export const hitInput = z.strictObject({
  site: z.string().max(100),
  locale: z.string().max(40),
  page: nodeId,
  url: line.max(4000),
  referrer: line.max(4000).default(''),
  variants: z.record(z.string().max(255), audienceName).default({}),
});
export type HitInput = z.infer<typeof hitInput>;

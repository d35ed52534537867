import { z } from 'zod';
import { cacheTag } from '../events/projection.js';
import { line, treeKey } from '../values.js';

export const destinationUrl = z
  .url({ protocol: /^https?$/, abort: true })
  .max(2000)
  .refine((url) => !new URL(url).username && !new URL(url).password, 'Must hold no credentials');

const token = z.string().regex(/^[!-~]{1,1000}$/, 'Must be printable ASCII without spaces');
const accountId = z.string().regex(/^\w{1,64}$/, 'Must be letters and digits');
const soft = z.boolean().default(false).describe('Mark as stale, unless something was withdrawn');

const target = z.strictObject({
  requestsPerMinute: z
    .number()
    .positive()
    .max(1e6)
    .optional()
    .describe("In place of the kind's own rate"),
});

export const cacheTargetInput = z.discriminatedUnion('kind', [
  target.extend({ kind: z.literal('varnish'), url: destinationUrl, soft }),
  target.extend({
    kind: z.literal('fastly'),
    serviceId: accountId,
    token,
    soft,
    url: destinationUrl.default('https://api.fastly.com'),
  }),
  target.extend({
    kind: z.literal('cloudflare'),
    zoneId: accountId,
    token,
    plan: z.enum(['free', 'pro', 'business', 'enterprise']).default('free'),
    url: destinationUrl.default('https://api.cloudflare.com'),
  }),
  target.extend({
    kind: z.literal('souin'),
    url: destinationUrl.describe('That of its API; /souin-api/souin if it has no path'),
    token: token.optional(),
  }),
  target.extend({
    kind: z.literal('webhook'),
    url: destinationUrl,
    site: treeKey.optional().describe('Tell it the URLs of this site alone'),
  }),
]);
export type CacheTargetInput = z.infer<typeof cacheTargetInput>;
export type TargetKind = CacheTargetInput['kind'];

export const cacheTargetAnswer = z
  .object({
    id: z.string(),
    kind: z.enum(['varnish', 'fastly', 'cloudflare', 'souin', 'webhook']),
    url: z.string().describe('Where its purges go'),
    soft: z.boolean().optional(),
    plan: z.string().optional(),
    site: z.string().optional(),
    requestsPerMinute: z.number().optional(),
    lastError: z.string().nullable().describe('Why its last purge failed, if it did'),
    secret: z.string().optional().describe('That of a webhook, in the answer that creates it'),
  })
  .meta({ id: 'CacheTarget' });
export type CacheTargetAnswer = z.infer<typeof cacheTargetAnswer>;

export const purgeInput = z
  .strictObject({
    urls: z
      .array(line.max(4000).regex(/^(\/|https?:\/\/[^/])/, 'Must be a path or an http(s) URL'))
      .max(1000)
      .default([]),
    tags: z.array(cacheTag).max(1000).default([]),
    tree: treeKey.optional(),
    everything: z.boolean().default(false),
  })
  .refine(
    ({ urls, tags, tree, everything }) => urls.length + tags.length > 0 || tree || everything,
    'Name urls, tags, a tree or everything',
  );
export type PurgeInput = z.infer<typeof purgeInput>;

export const purgeAnswer = z.object({ targets: z.int().describe('How many will be purged') });
export type PurgeAnswer = z.infer<typeof purgeAnswer>;

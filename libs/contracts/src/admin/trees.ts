import { z } from 'zod';
import { isPattern } from '../hosts.js';
import { localePrefix } from '../urls.js';
import { flag, host, locale, nodeId, title, treeKey, treeKind } from '../values.js';

const locales = z
  .array(locale)
  .min(1)
  .max(200)
  .refine((all) => new Set(all.map(localePrefix)).size === all.length, 'Names a locale twice')
  .describe('The first is the default');

const fallbacks = z
  .record(locale, locale)
  .describe('By locale, the one that is served where a node has no live version of its own');

const hosts = z.array(host).max(100).describe('The first that is no pattern is the main one');

const localeHosts = z
  .record(
    locale,
    host.refine((name) => !isPattern(name), 'Cannot be a pattern'),
  )
  .describe('By locale, a host of its own in place of a prefix');

const redirectToMainHost = z.boolean().describe('Whether its other hosts send browsers there');

export const createTreeInput = z.strictObject({
  key: treeKey,
  name: title.optional(),
  kind: treeKind.default('site'),
  locales: locales.default(['en']),
  fallbacks: fallbacks.default({}),
  hosts: hosts.default([]),
  localeHosts: localeHosts.optional(),
  redirectToMainHost: redirectToMainHost.optional(),
});
export type CreateTreeInput = z.infer<typeof createTreeInput>;

/** An answer can be edited and sent back, as long as what is fixed in it stays as it is. */
export const updateTreeInput = z
  .strictObject({
    name: title,
    locales,
    fallbacks,
    hosts,
    localeHosts,
    redirectToMainHost,
    key: treeKey,
    kind: treeKind,
    rootId: nodeId,
    createdAt: z.string(),
  })
  .partial();
export type UpdateTreeInput = z.infer<typeof updateTreeInput>;

export const deleteTreeQuery = z.object({
  force: flag.default(false).describe('Delete the tree although it has content'),
});

export const treeAnswer = z
  .object({
    key: treeKey,
    name: z.string(),
    kind: treeKind,
    locales: z.array(locale),
    fallbacks,
    hosts: z.array(z.string()),
    localeHosts,
    redirectToMainHost,
    rootId: nodeId,
    createdAt: z.string(),
  })
  .meta({ id: 'Tree' });
export type TreeAnswer = z.infer<typeof treeAnswer>;

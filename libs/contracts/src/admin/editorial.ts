import { z } from 'zod';
import { paging } from '../list.js';
import { jsonObject, locale, nodeRef, status, storableObject } from '../values.js';
import { localeQuery, workflowAction } from './nodes.js';

export const pagedLocaleQuery = localeQuery.extend(paging.shape);

export const versionNumber = z.coerce.number().int().min(1).max(999_999_999);

export const versionAnswer = z
  .object({
    number: z.int(),
    changedAt: z.string(),
    changedBy: z.string(),
    publishedAt: z.string().nullable().describe('When this version was last published'),
    working: z.boolean(),
    live: z.boolean(),
    type: z.string(),
    title: z.string(),
    slug: z.string(),
    fields: jsonObject.optional().describe('Left out in lists'),
  })
  .meta({ id: 'Version' });
export type VersionAnswer = z.infer<typeof versionAnswer>;

export const diffQuery = localeQuery.extend({
  from: versionNumber.optional().describe('The version before it, if left out'),
});
export type DiffQuery = z.infer<typeof diffQuery>;

export const diffAnswer = z.object({
  from: z.int().nullable(),
  to: z.int(),
  changes: z.array(z.object({ path: z.string(), before: z.unknown(), after: z.unknown() })),
});
export type DiffAnswer = z.infer<typeof diffAnswer>;

const moment = z.iso
  .datetime({ offset: true })
  .transform((time) => new Date(time).toISOString())
  .refine((time) => /^\d/.test(time), 'Is too far away')
  .nullable();

export const scheduleInput = z.strictObject({ publishAt: moment, unpublishAt: moment }).partial();
export type ScheduleInput = z.infer<typeof scheduleInput>;

export const copyInput = z
  .strictObject({
    parentId: nodeRef.optional().describe("The node's own parent if left out"),
    children: z.boolean().default(true).describe('False copies the node and its blocks alone'),
  })
  .prefault({});
export type CopyInput = z.infer<typeof copyInput>;

export const copyLocaleInput = z.strictObject({ from: locale, _hash: z.string().optional() });
export type CopyLocaleInput = z.infer<typeof copyLocaleInput>;

export const bulkInput = z.strictObject({
  action: z.enum([...workflowAction.options, 'delete', 'move', 'copy']),
  ids: z.array(nodeRef).min(1).max(500),
  parentId: nodeRef.optional().describe('For move and copy'),
});
export type BulkInput = z.infer<typeof bulkInput>;

export const bulkAnswer = z.object({
  ids: z.array(z.string()).describe('The nodes that were acted on'),
  jobs: z.array(z.string()).describe('For copy, the job of each'),
});
export type BulkAnswer = z.infer<typeof bulkAnswer>;

const translationState = z.enum(['missing', 'outdated']);

export const translationsQuery = paging.extend({
  locale,
  from: locale
    .optional()
    .describe("The locale that is translated from; the tree's default if left out"),
  state: translationState.optional(),
});
export type TranslationsQuery = z.infer<typeof translationsQuery>;

export const translationAnswer = z.object({
  id: z.string(),
  title: z.string(),
  state: translationState,
  status: status.nullable(),
  sourceChangedAt: z.string(),
});
export type TranslationAnswer = z.infer<typeof translationAnswer>;

export const usageAnswer = z.object({
  tree: z.string(),
  id: z.string(),
  title: z.string(),
  locale: z.string(),
  paths: z.array(z.string()),
  inWorkingCopy: z.boolean(),
  inLiveVersion: z.boolean(),
});
export type UsageAnswer = z.infer<typeof usageAnswer>;

export const settingsInput = z.object({ fields: storableObject, _hash: z.string().optional() });
export type SettingsInput = z.infer<typeof settingsInput>;

export const settingsAnswer = z.object({
  locale: z.string(),
  _hash: z.string(),
  fields: jsonObject,
});
export type SettingsAnswer = z.infer<typeof settingsAnswer>;

export const taskInput = z.strictObject({ args: storableObject.default({}) }).prefault({});
export type TaskInput = z.infer<typeof taskInput>;

import { z } from 'zod';
import { commaList, listQuery } from '../list.js';
import { revisionToken } from '../revision.js';
import { slug } from '../urls.js';
import * as value from '../values.js';

export const nodeAnswer = z
  .object({
    id: value.nodeId,
    _hash: z.string(),
    parentId: value.nodeId.nullable(),
    ancestorIds: z.array(value.nodeId).describe('The root first'),
    permissions: z.int().describe('The mask of what you may do with it in this locale'),
    label: z.string().describe('Its title, or else that of another locale'),
    type: z.string(),
    reachable: z.boolean().describe('False for a block'),
    key: z.string().nullable(),
    visible: z.boolean(),
    tags: z.array(z.string()),
    attributes: value.jsonObject,
    childrenCount: z.int(),
    createdAt: z.string(),
    locale: z.string(),
    availableLocales: z.array(z.string()),
    status: value.status.nullable().describe('Null where the node has no translation'),
    hasLiveVersion: z.boolean(),
    version: z.int().nullable().describe('The number of the working copy'),
    publishAt: z.string().nullable(),
    unpublishAt: z.string().nullable(),
    scheduleError: z.string().nullable().describe('Why the last scheduled action was not taken'),
    title: z.string().nullable(),
    slug: z.string().nullable(),
    fields: value.jsonObject,
    url: z.string().nullable().describe('Where it is served, or would be once published'),
    publishedAt: z.string().nullable(),
    changedAt: z.string().nullable(),
    changedBy: z.string().nullable(),
  })
  .meta({ id: 'Node' });
export type NodeAnswer = z.infer<typeof nodeAnswer>;

export const treeOverview = z.object({
  locale: z.string(),
  locales: z.array(z.string()).describe('Those in which you may view anything'),
  permissions: z.int().describe('The mask of what you may do on some node'),
  tops: z
    .array(nodeAnswer)
    .describe('The root, and what you may view below nodes that you may not'),
  types: z.array(value.jsonObject),
  defaultType: z.string(),
  navigationContexts: z.array(z.string()),
});
export type TreeOverview = z.infer<typeof treeOverview>;

export const workflowAnswer = nodeAnswer.extend({
  suggestedRedirect: z
    .object({ site: z.string(), source: z.string(), page: z.string() })
    .optional()
    .describe('After unpublish and archive: a body for POST /redirects, which leads to the parent'),
});
export type WorkflowAnswer = z.infer<typeof workflowAnswer>;

const editable = z.strictObject({
  type: z.string().max(100),
  title: value.title,
  slug: slug.nullable().describe('Null derives it from the title'),
  key: value.nodeKey.nullable(),
  visible: z.boolean(),
  tags: z.array(value.tag).max(200),
  attributes: value.storableObject.describe('Merged by name; null removes one'),
  fields: value.storableObject.describe('Merged by name; null removes one'),
});

export const nodeChanges = editable.partial();
export type NodeChanges = z.infer<typeof nodeChanges>;

export const unsavedChanges = z
  .strictObject({
    title: value.text.max(2000),
    type: z.string().max(100),
    fields: value.storableObject,
  })
  .partial();
export type UnsavedChanges = z.infer<typeof unsavedChanges>;

export const createNodeInput = nodeChanges.extend({
  parentId: value.nodeRef.nullish().describe('An id or key; the root if left out'),
});
export type CreateNodeInput = z.infer<typeof createNodeInput>;

/** An answer can be edited and sent back: what is read-only in it is ignored. */
const readOnly = Object.fromEntries(
  Object.keys(nodeAnswer.shape).map((name) => [name, z.unknown().meta({ readOnly: true })]),
);

export const updateNodeInput = z
  .strictObject({
    ...readOnly,
    ...editable.shape,
    _hash: z.string(),
    parentId: z.string().nullable(),
  })
  .partial();
export type UpdateNodeInput = NodeChanges & { _hash?: string; parentId?: string | null };

export const moveInput = z
  .strictObject({ parentId: value.nodeRef, before: value.nodeRef, after: value.nodeRef })
  .partial()
  .refine((move) => Object.keys(move).length > 0, 'Name parentId, before or after');
export type MoveInput = z.infer<typeof moveInput>;

export const undeleteInput = z
  .strictObject({ parentId: value.nodeRef, slug })
  .partial()
  .default({});
export type UndeleteInput = z.infer<typeof undeleteInput>;

export const workflowAction = z.enum([
  'review',
  'reject',
  'publish',
  'unpublish',
  'archive',
  'unarchive',
]);
export type WorkflowAction = z.infer<typeof workflowAction>;

export const workflowInput = z
  .object({ _hash: z.string().optional().describe('Refuse if the node was edited since') })
  .default({});

export const localeQuery = z.object({
  locale: value.locale.optional().describe("The tree's default if left out"),
});
export type LocaleQuery = z.infer<typeof localeQuery>;

export const livePreviewQuery = localeQuery.extend({ minRevision: revisionToken.optional() });
export type LivePreviewQuery = z.infer<typeof livePreviewQuery>;

export const saveQuery = localeQuery.extend({
  action: z.enum(['draft', 'review', 'publish']).default('draft'),
  force: value.flag.default(false).describe('Save whatever the _hash'),
});
export type SaveQuery = z.infer<typeof saveQuery>;

export const adminNodesQuery = listQuery
  .extend({
    ...localeQuery.shape,
    parentId: value.nodeRef.optional().describe('Without it, every node below the root'),
    after: value.nodeRef.optional().describe('In place of page: go on after this sibling'),
    around: value.nodeRef.optional().describe('In place of page: the page that has this child'),
    sortBy: z.string().max(200).optional().describe('A column, or position'),
    fields: commaList.optional().describe('The columns to add to each row'),
    searchFields: commaList.optional(),
  })
  .loose();
export type AdminNodesQuery = z.infer<typeof adminNodesQuery>;

import { z } from 'zod';
import { jsonObject, locale, nodeId, status, treeKey, treeKind } from '../values.js';
import { envelope, type Topic } from './cloud-event.js';

/** What goes into the read model's indexes, where a tab separates the parts. */
const indexed = z.string().regex(/^[^\t\n]+$/);

const version = z.object({
  /** The type that its fields were checked as. A new type goes live with the next publish. */
  type: z.string(),
  /** The signature of that type's properties at the time. */
  checkedAs: z.string(),
  title: z.string(),
  slug: indexed,
  fields: jsonObject,
  /** The tree of each node that the fields refer to. */
  references: z.record(z.string(), z.string()),
});
export type Version = z.infer<typeof version>;

/** Where a node of the type `link` or `alias` leads. */
export function pointerOf({
  type,
  fields,
}: Pick<Version, 'type' | 'fields'>): { nodeId?: string; url?: string } | null {
  if (type !== 'link' && type !== 'alias') return null;
  const { target, url } = fields;
  if (typeof target === 'string' && target) return { nodeId: target };
  return type === 'link' && typeof url === 'string' && url ? { url } : null;
}

const translationState = z.object({
  status,
  working: version,
  live: version.nullable(),
  publishedAt: z.string().nullable(),
  /** When the live version last changed. */
  modifiedAt: z.string().optional(),
  publishAt: z.string().nullable(),
  unpublishAt: z.string().nullable(),
  changedAt: z.string(),
  changedBy: z.string(),
  /** Each place that it was live under, and the revision at which it left. */
  formerUrls: z.array(z.object({ parentId: nodeId, slug: indexed, until: z.int() })),
});
export type TranslationState = z.infer<typeof translationState>;

const nodeState = z
  .object({
    id: nodeId,
    parentId: nodeId.nullable(),
    position: z.string().regex(/^[0-9A-Za-z]+$/),
    type: z.string(),
    /** False for a block: part of a page, with no URL. */
    reachable: z.boolean(),
    key: indexed.nullable(),
    visible: z.boolean(),
    tags: z.array(z.string()),
    attributes: jsonObject,
    createdAt: z.string(),
    deletedAt: z.string().nullable(),
    translations: z.record(locale, translationState),
  })
  .refine((node) => node.id !== node.parentId, 'A node cannot be its own parent');
export type NodeState = z.infer<typeof nodeState>;

const treeSettings = z.object({
  name: z.string(),
  kind: treeKind,
  locales: z.array(locale).min(1),
  fallbacks: z.record(locale, locale),
  hosts: z.array(z.string()),
  localeHosts: z.record(locale, z.string()).optional(),
  redirectToMainHost: z.boolean().optional(),
  rootId: nodeId,
  createdAt: z.string(),
  deleted: z.boolean(),
});
export type TreeSettings = z.infer<typeof treeSettings>;

const change = z.object({
  tree: treeKey,
  /** The revision at which the tree was created: a key can be used again after a deletion. */
  epoch: z.int().min(1),
  /** Rises by one with each event of the tree, so that a missing one shows. */
  revision: z.int().min(1),
  /** Lets a reader of the log tell whether it has seen the whole tree. */
  nodeCount: z.int().min(1),
  action: z.string(),
  actor: z.string(),
  /** The job that it is a part of. */
  job: z.object({ id: z.string(), kind: z.string() }).optional(),
});
export type Change = z.infer<typeof change>;

/** That of a tree's deletion before a backup is loaded, which may bring the same nodes back. */
export const RESTORE_ACTION = 'restore';

export const NODE_CHANGED = 'coppice.node.changed.v1';
export const NODE_REMOVED = 'coppice.node.removed.v1';
export const TREE_CHANGED = 'coppice.tree.changed.v1';

const contentEvent = z.discriminatedUnion('type', [
  envelope.extend({
    type: z.literal(NODE_CHANGED),
    data: change.extend({
      locale: locale.optional(),
      /** Whether it concerns more of the node than its drafts. */
      affectsLive: z.boolean().optional(),
      node: nodeState,
    }),
  }),
  envelope.extend({
    type: z.literal(NODE_REMOVED),
    data: change.extend({ node: z.object({ id: nodeId }) }),
  }),
  envelope.extend({
    type: z.literal(TREE_CHANGED),
    data: change.extend({ settings: treeSettings }),
  }),
]);
export type ContentEvent = z.infer<typeof contentEvent>;

export const CONTENT_TOPIC: Topic<ContentEvent> = {
  name: 'coppice.content',
  schema: contentEvent,
  compacted: true,
  streamOf: (event) => event.data.tree,
};

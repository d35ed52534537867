import { z } from 'zod';
import { slug } from './urls.js';
import * as value from './values.js';

const time = z.iso.datetime();

const version = z.object({
  type: z.string().max(100),
  title: value.title,
  slug,
  fields: value.storableObject,
});
export type PortableVersion = z.infer<typeof version>;

const translation = z
  .object({
    status: value.status,
    working: version,
    /** Left out where the working copy is the live version. */
    live: version.nullable().optional(),
    publishedAt: time.nullable(),
    modifiedAt: time.optional(),
    publishAt: time.nullable(),
    unpublishAt: time.nullable(),
    formerUrls: z.array(z.object({ parentId: value.nodeId, slug })).max(1000),
  })
  .refine(({ status, live }) => status !== 'published' || live !== null, 'Lacks its live version');
export type PortableTranslation = z.infer<typeof translation>;

/** Parents come before their children, and siblings in order. */
const node = z.object({
  kind: z.literal('node'),
  tree: value.treeKey,
  id: value.nodeId,
  parentId: value.nodeId.nullable(),
  key: value.nodeKey.nullable(),
  type: z.string().max(100),
  visible: z.boolean(),
  tags: z.array(value.tag).max(200),
  attributes: value.storableObject,
  createdAt: time,
  translations: z.record(value.locale, translation),
  /** Only there to hold others, so one that exists is left as it is. */
  isFrame: z.boolean().optional(),
});
export type PortableNode = z.infer<typeof node>;

/** A node that the file refers to and does not hold. It is looked for by its id, then by its key. */
const outside = z.object({
  kind: z.literal('outside'),
  tree: value.treeKey,
  id: value.nodeId,
  key: value.nodeKey.nullable(),
  isRoot: z.boolean(),
});
export type OutsideNode = z.infer<typeof outside>;

/** Who may enter differs from platform to platform, so an export tells only that a node is protected. */
const realm = z.object({
  kind: z.literal('realm'),
  tree: value.treeKey,
  nodeId: value.nodeId,
  name: value.line.min(1).max(200),
  behaviour: z.enum(['deny', 'hide_blocks']),
  inherit: z.boolean(),
});
export type PortableRealm = z.infer<typeof realm>;

export const EXPORT_VERSION = 1;

const header = z.object({
  kind: z.literal('coppice-export'),
  version: z.int().max(EXPORT_VERSION, 'Is that of a newer Coppice'),
  tree: value.treeKey,
  name: z.string(),
  treeKind: value.treeKind,
  locales: z.array(value.locale).min(1),
  fallbacks: z.record(value.locale, value.locale),
});
export type ExportHeader = z.infer<typeof header>;

/** One line of an export. */
export const exportLine = z.discriminatedUnion('kind', [
  header,
  node,
  outside,
  realm,
  /** A part of the file that the node of this id holds. */
  z.object({ kind: z.literal('bytes'), id: value.nodeId, base64: z.string() }),
  /** Shows that nothing was cut off. */
  z.object({ kind: z.literal('end'), nodes: z.int() }),
]);
export type ExportLine = z.infer<typeof exportLine>;

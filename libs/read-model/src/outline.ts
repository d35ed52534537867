import { createHash } from 'node:crypto';
import type { JsonObject, NodeState } from '#contracts';

export type LiveVersion = [title: string, slug: string, publishedAt: string | null, digest: string];
export type FormerUrl = [locale: string, parentId: string, slug: string, until: number];

/** A node without its fields, and without anything of its working copies. */
export interface Outline {
  id: string;
  parentId: string | null;
  position: string;
  revision: number;
  type: string;
  key: string | null;
  visible: boolean;
  tags: string[];
  /** By locale. The digest changes with what only the node's own page shows. */
  live: Record<string, LiveVersion | undefined>;
  former: FormerUrl[];
}

export interface Body {
  fields: JsonObject;
  attributes: JsonObject;
}

export function bodyField(id: string, locale: string): string {
  return `${id} ${locale}`;
}

/** What a node is to the read model: its outline, and its bodies as JSON by locale. */
export function project(
  node: NodeState,
  revision: number,
): { outline: Outline; bodies: Map<string, string> } {
  const { id, parentId, position, type, key, visible, tags, attributes } = node;
  const outline: Outline = {
    id,
    parentId,
    position,
    revision,
    type,
    key,
    visible,
    tags,
    live: {},
    former: [],
  };
  const bodies = new Map<string, string>();
  for (const [locale, { live, publishedAt, formerUrls }] of Object.entries(node.translations)) {
    for (const url of formerUrls) outline.former.push([locale, url.parentId, url.slug, url.until]);
    if (!live || node.deletedAt) continue;
    const body = JSON.stringify({ fields: live.fields, attributes } satisfies Body);
    const digest = createHash('sha1')
      .update(body)
      .update(JSON.stringify([tags, publishedAt]));
    outline.live[locale] = [
      live.title,
      live.slug,
      publishedAt,
      digest.digest('base64url').slice(0, 16),
    ];
    bodies.set(locale, body);
  }
  return { outline, bodies };
}

/** Stored as an array, which is a third smaller. Scripts rely on the order of the first three. */
export type StoredOutline = [
  id: string,
  parentId: string | null,
  position: string,
  revision: number,
  type: string,
  key: string | null,
  visible: boolean,
  tags: string[],
  live: Outline['live'],
  former: FormerUrl[],
];

export function encodeOutline(outline: Outline): string {
  const { id, parentId, position, revision, type, key, visible, tags, live, former } = outline;
  const stored: StoredOutline = [
    id,
    parentId,
    position,
    revision,
    type,
    key,
    visible,
    tags,
    live,
    former,
  ];
  return JSON.stringify(stored);
}

export function decodeOutline(json: string): Outline {
  const [id, parentId, position, revision, type, key, visible, tags, live, former] = JSON.parse(
    json,
  ) as StoredOutline;
  return { id, parentId, position, revision, type, key, visible, tags, live, former };
}

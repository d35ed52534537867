import type { JsonObject, Limit } from '#contracts';
import type { Facts } from './lists/facts.js';

export type LiveVersion = [
  title: string,
  slug: string,
  publishedAt: string | null,
  /** Changes with what only the node's own page shows. */
  digest: string,
  type: string,
  /** For a link or an alias: a node's id, or a URL. */
  target: string | null,
  /** The locale that it is in, if that is a fallback. */
  standIn: string | null,
  /** In milliseconds. */
  modifiedAt: number | null,
  facts?: Facts | null,
  /** Who gets a block, and when. */
  limit?: Limit,
];
export type FormerUrl = [locale: string, parentId: string, slug: string, until: number];

/** A node without its fields, and without anything of its working copies. */
export interface Outline {
  id: string;
  parentId: string | null;
  position: string;
  revision: number;
  /** A node that is gone leaves its revision, so that an old event cannot bring it back. */
  role: 'page' | 'block' | 'gone';
  key: string | null;
  visible: boolean;
  tags: string[];
  live: Record<string, LiveVersion | undefined>;
  former: FormerUrl[];
}

export interface Body {
  fields: JsonObject;
  checkedAs: string;
  attributes: JsonObject;
  /** The tree of each node that the fields refer to. */
  references: Record<string, string>;
}

export function bodyField(id: string, locale: string): string {
  return `${id} ${locale}`;
}

/** Stored as an array, which is a third smaller. The read script relies on this order. */
type StoredOutline = [
  id: string,
  parentId: string | null,
  position: string,
  revision: number,
  role: Outline['role'],
  key: string | null,
  visible: boolean,
  tags: string[],
  live: Outline['live'],
  former: FormerUrl[],
];

export function encodeOutline(outline: Outline): string {
  const { id, parentId, position, revision, role, key, visible, tags, live, former } = outline;
  const stored: StoredOutline = [
    id,
    parentId,
    position,
    revision,
    role,
    key,
    visible,
    tags,
    live,
    former,
  ];
  return JSON.stringify(stored);
}

export function decodeOutline(json: string): Outline {
  const [id, parentId, position, revision, role, key, visible, tags, live, former] = JSON.parse(
    json,
  ) as StoredOutline;
  return { id, parentId, position, revision, role, key, visible, tags, live, former };
}

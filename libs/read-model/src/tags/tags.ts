import { hash } from 'node:crypto';
import {
  type SiteHosts,
  TAG_OF_EVERYTHING,
  TAG_OF_PROJECT,
  allHostsOf,
  isPattern,
  normalizedPath,
} from '#contracts';
import type { Fact } from '../lists/facts.js';

// Tags are cut short to fit many into a header. A clash only purges a page more.
const short = (id: string, locale: string): string => `${id.slice(-10)}.${locale.toLowerCase()}`;
const hashed = (...parts: string[]): string => hash('sha1', parts.join('\t'), 'hex').slice(0, 12);

/** Responses carry the tags of what they read; the projector announces those of what changed. */
export const tagOf = {
  /** On every response from the tree. */
  tree: (tree: string): string => `t.${tree}`,
  /** Announced with every change that visitors can see. */
  anyChange: (tree: string): string => `any.${tree}`,
  /** Purged with every change of any tree. */
  anyTree: 'coppice.any',
  /** What a URL is purged by. A page's JSON has that of its HTML. */
  url: (tree: string, url: string): string => `u.${hashed(tree, normalizedPath(pagePathIn(url)))}`,
  /** Announced with every change but those of bodies. */
  shape: (tree: string): string => `shape.${tree}`,
  /** Which menus there are. */
  menus: (tree: string): string => `menus.${tree}`,
  /** Which site a host name leads to. `*` is on the answers for any that no site names exactly. */
  host: (host: string): string => `h.${hashed(host)}`,
  /** A node's fields. */
  body: (id: string, locale: string): string => `b.${short(id, locale)}`,
  /** Whether a node is live, and under which parent, title and slug. */
  place: (id: string, locale: string): string => `p.${short(id, locale)}`,
  /** A node's listed child pages, or its blocks: their order and their places. */
  children: (id: string, locale: string, role: string): string =>
    `${role === 'block' ? 'cb' : 'c'}.${short(id, locale)}`,
  /** Which nodes have, or had, a slug under a parent. */
  slug: (locale: string, parentId: string, slug: string): string =>
    `s.${hashed(locale, parentId, slug)}`,
  /** Announced when a live node gains or loses this value. */
  value: (tree: string, locale: string, name: string, value: Fact): string =>
    `l.${hashed('value', tree, locale, name, String(value))}`,
  /** The same for any value of a field. */
  field: (tree: string, locale: string, name: string): string =>
    `l.${hashed('field', tree, locale, name)}`,
  /** Announced when a node with this type, tag, category or value comes, goes or gets another place. */
  term: (tree: string, locale: string, name: string, value: Fact): string =>
    `l.${hashed(tree, locale, name, String(value))}`,
  /** Which node has a key. */
  key: (tree: string, key: string): string => `k.${hashed(tree, key)}`,
};

function pagePathIn(url: string): string {
  const query = /^\/api\/web_response_by_path\/?\?(.*)/s.exec(url)?.[1];
  return query === undefined ? url : (new URLSearchParams(query).get('path') ?? url);
}

/** Fewer tags that cover the same answers, since each change of a tree comes with `anyChange`. */
export function widenedToTrees(tags: readonly string[]): string[] {
  // A purge by hand can name any tag, without that of its tree.
  if (tags.includes(TAG_OF_PROJECT)) return [TAG_OF_EVERYTHING];
  const kept = tags.filter((tag) => !/^(b|p|c|cb|s|l|k|shape|menus)\./.test(tag));
  return [...new Set(kept.map((tag) => tag.replace(/^any\./, 't.')))];
}

/** For when it is not known what changed. Its hosts may have led to another site until now. */
export function tagsOfWholeTree(tree: string, site?: SiteHosts | null): string[] {
  const hosts = (site ? allHostsOf(site) : []).map((host) => (isPattern(host) ? '*' : host));
  return [tagOf.tree(tree), ...new Set(hosts.map(tagOf.host))];
}

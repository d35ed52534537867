import { listEntries } from './lists/terms.js';
import type { Outline } from './outline.js';
import { exposure } from './visibility.js';

/** Stands where a former slug has the revision that ended it, and beats every one of those. */
export const STILL_CURRENT = Number.MAX_SAFE_INTEGER;

export function isMenuKey(key: string | null): key is string {
  return key?.endsWith('-menu') ?? false;
}

/**
 * A node's members of the tree's index. Each holds the node's id, so no two nodes ever write the
 * same member, and events can be applied in any order. Tabs separate, as they sort before all text.
 *
 *     c  locale  parent  position  id          a listed child
 *     b  locale  parent  position  id          a block
 *     s  locale  parent  slug      id  until   a current or former slug
 *     k  key     id                            a key
 *     m  id                                    a menu
 *     l  locale  name    value     date  id    a page's type, tag, category or field
 */
export function indexEntries(node: Outline): string[] {
  const { id, parentId, position, key } = node;
  const entries: (string | number)[][] = [];
  for (const [locale, version] of Object.entries(node.live)) {
    for (const entry of listEntries(node, locale)) entries.push([entry]);
    if (!version || parentId === null) continue;
    const isPage = node.role === 'page';
    // A page's own slug beats one that stands in for a sibling's.
    if (isPage)
      entries.push(['s', locale, parentId, version[1], id, STILL_CURRENT - (version[6] ? 1 : 0)]);
    if (exposure(node, locale, true) === 'listed')
      entries.push([isPage ? 'c' : 'b', locale, parentId, position, id]);
  }
  for (const [locale, formerParent, slug, until] of node.former) {
    entries.push(['s', locale, formerParent, slug, id, until]);
  }
  if (key !== null) entries.push(['k', key, id]);
  if (isMenuKey(key)) entries.push(['m', id]);
  return entries.map((parts) => parts.join('\t'));
}

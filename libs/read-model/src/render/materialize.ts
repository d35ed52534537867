import type { Redis } from 'ioredis';
import type { TreeSettings } from '#contracts';
import type { Clearance } from '../clearance.js';
import type { Nested } from '../nested-store.js';
import { scanOutlines } from '../read/scan.js';
import { TreeView } from '../read/tree-view.js';
import { ReadTags } from '../tags/read-tags.js';
import { menusJson } from './menus.js';
import { etagOf, nestedJson } from './nested.js';

interface Subject {
  tree: string;
  settings: TreeSettings;
  locale: string;
  clearance: Clearance;
}

/** The whole tree and its menus, from the adjacency layer. Null if it was overtaken. */
export async function materialize(
  redis: Redis,
  { tree, settings, locale, clearance }: Subject,
  overtaken = (): boolean => false,
): Promise<Nested | null> {
  const tags = new ReadTags(tree);
  const view = new TreeView(tree, settings, locale, tags, clearance);
  for await (const outlines of scanOutlines(redis, tree)) {
    if (overtaken()) return null;
    outlines.forEach((outline) => view.add(outline));
  }
  const menus =
    settings.kind === 'site' ? { json: await menusJson(view), tags: tags.shapeTags() } : null;
  const body = view.root && (await nestedJson(view.root));
  return { view: clearance.commonView ?? '', tree: body && { body, etag: etagOf(body) }, menus };
}

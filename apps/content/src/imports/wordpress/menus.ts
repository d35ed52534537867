import type { JsonObject } from '#contracts';
import { type WpItem, metaOf } from '#tree-file';
import { requireType } from '../../fields/node-type.js';
import { deriveSlug } from '../../slugs/derive-slug.js';
import type { Blog } from './blog.js';
import { POSTS, pageTypeOf } from './entries.js';
import { termId, termsOf } from './terms.js';

/** Each menu becomes a hidden node whose key ends in `-menu`, with links below it. */
export function addMenus(blog: Blog): void {
  const { site, file, leftOut } = blog;
  const menus = termsOf(blog, 'nav_menu');
  const keys = new Set<string>();
  for (const menu of menus.values()) {
    const name = deriveSlug(menu.slug);
    let key = name.endsWith('-menu') ? name : `${name}-menu`;
    if (keys.has(key)) key = `${name}-${keys.size}-menu`;
    keys.add(key);
    const place = { id: termId(blog, menu), parentId: blog.rootOf(site), key, where: menu.where };
    blog.add(site, place, () => ({
      type: pageTypeOf(blog),
      title: menu.name,
      slug: key,
      visible: false,
    }));
  }

  const items = file.entries
    .filter(({ type }) => type === 'nav_menu_item')
    .map((entry) => file.itemAt(entry.at));
  const menuOf = ({ terms }: WpItem): string | undefined =>
    terms.find(({ taxonomy }) => taxonomy === 'nav_menu')?.slug;
  const kept = new Map(
    items
      .filter((item) => item.status === 'publish' && menus.has(menuOf(item) ?? ''))
      .map((item) => [item.id, item]),
  );
  for (const { id } of items)
    if (!kept.has(id))
      leftOut.add('entries of menus', 'they are in no menu, or were never saved', id);

  for (const item of [...kept.values()].sort((a, b) => a.order - b.order)) {
    const parent = kept.get(metaOf(item, '_menu_item_menu_item_parent'));
    const parentId =
      parent && parent !== item ? blog.idOf(parent.id) : termId(blog, menus.get(menuOf(item)!)!);
    const { title, fields } = destinationOf(blog, item);
    const place = { id: blog.idOf(item.id), parentId, key: `wp:${item.id}`, where: item.where };
    blog.add(site, place, () => ({
      type: requireType(site, 'link'),
      title: item.title || title,
      fields,
    }));
  }
}

function destinationOf(blog: Blog, item: WpItem): { title: string; fields: JsonObject } {
  const [kind, objectId] = [metaOf(item, '_menu_item_type'), metaOf(item, '_menu_item_object_id')];
  const entry = kind === 'post_type' ? blog.entries.get(objectId) : undefined;
  if (entry) return { title: entry.title, fields: { target: blog.idOf(entry.id) } };

  const url = metaOf(item, '_menu_item_url');
  if (kind === 'custom') {
    const [target, path] = [blog.nodeAt(url), blog.pathOf(url)];
    const isHome = path !== undefined && path === blog.pathOf(blog.file.site.url);
    if (target ?? isHome)
      return { title: url, fields: { target: target ?? blog.rootOf(blog.site) } };
    // A heading in a menu leads to "#".
    const isUsable = /^(https?:\/\/[^/\\]|mailto:|tel:|\/(?![/\\]))/i.test(url) && !/\s/.test(url);
    return { title: url, fields: { url: isUsable ? url : '/#' } };
  }
  const hasPosts = [...blog.entries.values()].some(({ type }) => type === 'post');
  blog.leftOut.add(
    'archives that menus lead to',
    'those entries lead to the list of posts or the home page',
    item.id,
  );
  const title = blog.file.terms.find(({ id }) => id === objectId)?.name ?? '';
  return { title, fields: { target: hasPosts ? blog.idOf(POSTS) : blog.rootOf(blog.site) } };
}

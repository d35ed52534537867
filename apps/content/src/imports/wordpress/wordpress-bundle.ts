import { MEDIA_TREE, REDIRECTS_TREE, InvalidInput, redirectSource } from '#contracts';
import { type WordPressFile, isDiscarded } from '#tree-file';
import { requireType } from '../../fields/node-type.js';
import type { TreeSnapshot } from '../../store/tree-snapshot.js';
import type { Bundle } from '../bundles/bundle.js';
import type { LeftOut } from '../plan.js';
import type { Trial } from '../trial.js';
import { Blog } from './blog.js';
import { addEntries } from './entries.js';
import { addMenus } from './menus.js';
import { addTerms } from './terms.js';

const KNOWN_TYPES = ['page', 'post', 'attachment', 'nav_menu_item'];

export async function wordPressBundle(
  file: WordPressFile,
  trial: Trial,
  site: TreeSnapshot,
  locale: string,
  leftOut: LeftOut,
): Promise<Bundle> {
  if (site.ref.kind !== 'site')
    throw InvalidInput.at('file', 'A WordPress export goes into a site');
  const blog = new Blog(file, site, locale, leftOut);
  await blog.findAttachments(await trial.editOf(MEDIA_TREE));
  addTerms(blog, 'category', await trial.editOf('categories'));
  addTerms(blog, 'post_tag', await trial.editOf('tags'));
  addEntries(blog);
  addMenus(blog);
  addRedirects(blog, await trial.editOf(REDIRECTS_TREE));

  for (const entry of file.entries) {
    const { id, type } = entry;
    if (!KNOWN_TYPES.includes(type))
      leftOut.add(`items of the type "${type}"`, 'only a plugin or a theme knows them', id);
    else if (isDiscarded(entry) && type !== 'nav_menu_item')
      leftOut.add(`${type}s`, 'they are in the trash, or were never saved', id);
  }
  for (const login of file.authors.keys())
    leftOut.add('accounts of authors', 'an export has no passwords or roles', login);
  return blog.bundle;
}

/** From each permalink, and from those of earlier slugs. The gateway itself knows `?p=`. */
function addRedirects(blog: Blog, redirects: TreeSnapshot): void {
  const type = requireType(redirects, 'redirect');
  const home = blog.pathOf(blog.file.site.url);
  const sources = new Map<string, { id: string; where: string }>();
  const entries = [...blog.entries.values()].map((entry) => ({
    ...entry,
    path: blog.pathOf(entry.link),
  }));
  const withPath = entries.filter(
    ({ path }) => path !== undefined && path !== '/' && path !== home,
  );
  for (const entry of withPath) sources.set(entry.path!, entry);
  for (const entry of withPath) {
    for (const [name, slug] of blog.itemOf(entry).meta) {
      const path =
        name === '_wp_old_slug' && blog.pathOf(entry.link.replace(/[^/]+\/?$/, () => slug));
      if (path && slug && !sources.has(path)) sources.set(path, entry);
    }
  }

  for (const [source, { id, where }] of sources) {
    if (
      source === newPathOf(blog, id) ||
      source.includes('*') ||
      !redirectSource.safeParse(source).success
    )
      continue;
    const place = {
      id: blog.idOf(`redirect:${source}`),
      parentId: blog.rootOf(redirects),
      key: null,
      where,
    };
    const fields = { site: blog.site.tree._id, source, page: blog.idOf(id), status: 301 };
    blog.add(redirects, place, () => ({ type, title: source, slug: place.id, fields }));
  }
}

/** Where a page will be, unless its slug is taken. The pages have been checked for cycles. */
function newPathOf(blog: Blog, id: string): string {
  let path = '';
  for (let entry = blog.entries.get(id); entry?.type === 'page';) {
    path = `/${entry.slug.toLowerCase()}${path}`;
    entry = entry.parentId === entry.id ? undefined : blog.entries.get(entry.parentId);
  }
  return path;
}

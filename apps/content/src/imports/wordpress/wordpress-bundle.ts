import {
  MEDIA_TREE,
  REDIRECTS_TREE,
  InvalidInput,
  normalizedPath,
  redirectSource,
} from '#contracts';
import { type WordPressFile, isDiscarded } from '#tree-file';
import { requireType } from '../../fields/node-type.js';
import type { TreeSnapshot } from '../../store/tree-snapshot.js';
import type { Bundle } from '../bundles/bundle.js';
import type { LeftOut } from '../plan.js';
import type { Trial } from '../trial.js';
import { Blog } from './blog.js';
import { POSTS, addEntries } from './entries.js';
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
  await requireSameBlog(blog);
  await noteLeftOvers(blog);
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

async function requireSameBlog({ site, address }: Blog): Promise<void> {
  const { store, session, rootId } = site;
  const imported = {
    rootId,
    key: { $gte: 'wp:', $lt: 'wp;' },
    'attributes.wordpress': { $exists: true },
  };
  const other = (await store.nodes.findOne(imported, { session }))?.attributes.wordpress;
  if (typeof other === 'string' && other !== address)
    throw InvalidInput.at(
      'file',
      `It is of ${address}, whose pages would overwrite those of ${other}. Import it into another site.`,
    );
}

/** An import deletes nothing, so the user must hear of what WordPress has discarded since the last one. */
async function noteLeftOvers(blog: Blog): Promise<void> {
  const { store, session, rootId } = blog.site;
  const keys = blog.file.entries.flatMap((entry) => {
    if (isDiscarded(entry)) return [`wp:${entry.id}`];
    const { comments } = blog.entries.has(entry.id) ? blog.itemOf(entry) : { comments: [] };
    return comments
      .filter(({ approved }) => !/^[01]?$/.test(approved))
      .map(({ id }) => `wp:${entry.id}:${id}`);
  });
  const filter = { rootId, key: { $in: keys }, deletedAt: null };
  for await (const { _id } of store.nodes.find(filter, { session, projection: { _id: 1 } }))
    blog.leftOut.add(
      'deletions',
      'WordPress has discarded what an earlier import brought, and it is STILL HERE',
      _id,
    );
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
    // One that leads to a page by its id counts only for those who can see that.
    const entry = blog.entries.get(id)!;
    const path = entry.type === 'page' ? newPathOf(blog, id) : `/${POSTS}/${entry.slug}`;
    const to = blog.itemOf(entry).password
      ? { target: encodeURI(path.toWellFormed()) }
      : { page: blog.idOf(id) };
    if (to.target && normalizedPath(to.target) === source) continue;
    const fields = { site: blog.site.tree._id, source, ...to, status: 301 };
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

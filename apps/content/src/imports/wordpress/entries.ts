import { type PortableTranslation, tag } from '#contracts';
import { depthFirst } from '#hierarchy';
import type { ContentType } from '#schema';
import { type WpComment, type WpEntry, type WpItem, metaOf } from '#tree-file';
import { requireType } from '../../fields/node-type.js';
import type { Blog, Content } from './blog.js';
import { EMBEDDED, SHORTCODE, toHtml, withAddresses } from './markup.js';
import { termId } from './terms.js';

export const POSTS = 'posts';

export function pageTypeOf({ site }: Blog): ContentType {
  const page = site.typeOf('page');
  const hasText = page?.properties.some(
    ({ name, type }) => name === 'content' && type === 'text_editor',
  );
  return page && hasText && !page.childTypes ? page : requireType(site, 'wp_post');
}

/** Pages in their hierarchy, and posts below a page of their own, the newest first. */
export function addEntries(blog: Blog): void {
  const { site, file, entries } = blog;
  const root = blog.rootOf(site);
  for (const { event, node } of depthFirst(file.roots)) {
    if (event === 'leave') continue;
    const parentId = node.parent ? blog.idOf(node.parent.id) : root;
    addEntry(blog, entries.get(node.id)!, parentId, pageTypeOf(blog));
  }
  const posts = [...entries.values()].filter(({ type }) => type === 'post');
  if (posts.length === 0) return;
  const place = { id: blog.idOf(POSTS), parentId: root, key: `wp:${POSTS}`, where: 'file' };
  blog.add(site, place, () => ({ type: pageTypeOf(blog), title: 'Posts' }));
  for (const post of posts.sort((a, b) => (b.date ?? '').localeCompare(a.date ?? '')))
    addEntry(blog, post, place.id, requireType(site, 'wp_post'));
}

function addEntry(blog: Blog, entry: WpEntry, parentId: string, type: ContentType): void {
  const { site, bundle, leftOut } = blog;
  const id = blog.idOf(entry.id);
  const item = blog.itemOf(entry);
  blog.add(site, { id, parentId, key: `wp:${entry.id}`, where: entry.where }, () =>
    contentOf(blog, blog.itemOf(entry), type),
  );

  const { password, content } = item;
  if (password) {
    // Its title would be told to those who have no password.
    const realm = { tree: site.tree._id, nodeId: id, name: `Protected ${entry.type} ${entry.id}` };
    bundle.realms.push({ kind: 'realm', ...realm, behaviour: 'deny', inherit: false, password });
  }
  const parent = entry.type === 'page' && blog.entries.get(entry.parentId);
  if (parent && parent.status !== 'publish' && entry.status === 'publish')
    leftOut.add('published pages', 'they are not served until their parent is published', id);
  if (SHORTCODE.test(content.replaceAll('[caption', '')))
    leftOut.add('texts with shortcodes', 'only WordPress can run those, so they stay as text', id);
  if (EMBEDDED.test(content))
    leftOut.add('frames, scripts, forms and players', 'rich text does not allow them', id);
  if (item.meta.some(([name]) => !name.startsWith('_')))
    leftOut.add('sets of custom fields', 'they would be public as attributes', id);
  for (const { taxonomy, slug } of item.terms)
    if (!['category', 'post_tag'].includes(taxonomy))
      leftOut.add(`terms of "${taxonomy}"`, 'only categories and tags have a place', slug);
  addComments(blog, entry, id);
}

function contentOf(blog: Blog, item: WpItem, type: ContentType): Content {
  const termsOf = (wanted: string): WpItem['terms'] =>
    item.terms.filter(({ taxonomy }) => taxonomy === wanted);
  const image = blog.mediaIds.get(metaOf(item, '_thumbnail_id'));
  const content = withAddresses(toHtml(item.content), (address, isLink) => {
    const id = isLink ? blog.nodeAt(address) : undefined;
    return id ? `node:${id}${/#[\w-]+$/.exec(address)?.[0] ?? ''}` : blog.mediaAt(address);
  });
  const fields = {
    content,
    excerpt: item.excerpt,
    // A login is half of what it takes to log in.
    author: item.type === 'post' && blog.file.authors.get(item.author),
    categories: [...new Set(termsOf('category').map((term) => termId(blog, term)))],
    image: image && { id: image },
  };
  const tags = termsOf('post_tag').flatMap(
    ({ name }) => tag.safeParse(name.slice(0, 100)).data ?? [],
  );
  const { title, slug, date } = item;
  return {
    type,
    title,
    slug,
    fields,
    attributes: { wordpress: blog.address },
    tags: tags.slice(0, 200),
    state: stateOf(item),
    createdAt: date,
  };
}

/** A private page has no readers here until it is given a realm and published. */
function stateOf({ status, date, modified }: WpItem): Partial<PortableTranslation> {
  const isDue = status === 'future' && date !== null && date <= new Date().toISOString();
  if (status === 'publish' || isDue)
    return { publishedAt: date, modifiedAt: modified ?? date ?? undefined };
  return {
    status: status === 'pending' ? status : 'draft',
    live: null,
    publishAt: status === 'future' ? date : null,
  };
}

/** As blocks, so that whatever hides or protects a page does so for its comments. */
function addComments(blog: Blog, entry: WpEntry, pageId: string): void {
  const all = [...blog.itemOf(entry).comments.entries()];
  const idOf = (id: string): string => blog.idOf(`${entry.id}:${id}`);
  const kept = new Map<string, [number, WpComment]>();
  for (const [at, comment] of all) {
    if (/^[01]?$/.test(comment.approved)) kept.set(comment.id, [at, comment]);
    else blog.leftOut.add('comments', 'they are spam or in the trash', idOf(comment.id));
  }
  const byDate = [...kept.values()].sort(([, a], [, b]) =>
    (a.date ?? '').localeCompare(b.date ?? ''),
  );
  for (const [at, { id, parentId, where }] of byDate) {
    const parent = kept.has(parentId) && parentId !== id ? idOf(parentId) : pageId;
    blog.add(
      blog.site,
      { id: idOf(id), parentId: parent, key: `wp:${entry.id}:${id}`, where },
      () => {
        const { author, website, content, date, approved } = blog.itemOf(entry).comments[at]!;
        const isWeb = /^https?:\/\/[^\s/\\]\S*$/.test(website) && URL.canParse(website);
        return {
          type: requireType(blog.site, 'wp_comment'),
          // Some people type their address as their name.
          title: author.replace(/@\S+\.\w+/, '') || 'Anonymous',
          fields: { content: toHtml(content), website: isWeb && website },
          state: approved === '1' ? { publishedAt: date } : { status: 'pending', live: null },
          createdAt: date,
        };
      },
    );
  }
}

import { Parser } from 'htmlparser2';
import type { Element } from '../xml.js';

/** Without the commenter's mail address and IP, which are never read. */
export interface WpComment {
  id: string;
  parentId: string;
  where: string;
  author: string;
  website: string;
  date: string | null;
  content: string;
  /** `1`, `0`, `spam` or `trash`. */
  approved: string;
}

/** A page, a post, an attachment, an entry of a menu, or anything that a plugin has made. */
export interface WpItem {
  id: string;
  parentId: string;
  where: string;
  type: string;
  status: string;
  title: string;
  slug: string;
  link: string;
  order: number;
  date: string | null;
  modified: string | null;
  author: string;
  content: string;
  excerpt: string;
  password: string;
  attachmentUrl: string;
  terms: { taxonomy: string; slug: string; name: string }[];
  meta: [key: string, value: string][];
  comments: WpComment[];
}

export interface WpTerm {
  id: string;
  where: string;
  taxonomy: string;
  slug: string;
  parentSlug: string;
  name: string;
  description: string;
}

export function textIn({ children }: Element, ...names: string[]): string {
  return children.find(({ name }) => names.includes(name))?.text.trim() ?? '';
}

/** WordPress keeps titles as HTML. */
export function plainText(html: string): string {
  let text = '';
  new Parser({ ontext: (part) => void (text += part) }).end(html);
  return text.replace(/[\s\p{Cc}]+/gu, ' ').trim();
}

export function unescaped(slug: string): string {
  // A long slug is cut wherever it reaches 200 characters, even within a letter.
  for (let end = slug.length; end > slug.length - 12; end--) {
    try {
      return decodeURIComponent(slug.slice(0, end));
    } catch {
      continue;
    }
  }
  return slug;
}

/** The time in UTC, or else the local one. A draft has zeros. */
function timeIn(element: Element, name: string): string | null {
  const time = [`${name}_gmt`, name]
    .map((each) => textIn(element, each))
    .map((text) => (/^[1-9]\d{3}-/.test(text) ? Date.parse(`${text.replace(' ', 'T')}Z`) : NaN))
    .find((each) => !Number.isNaN(each));
  return time === undefined ? null : new Date(time).toISOString();
}

export function itemOf(element: Element): WpItem {
  const text = (name: string): string => textIn(element, name);
  const all = (wanted: string): Element[] => element.children.filter(({ name }) => name === wanted);
  const [type, slug] = [text('wp:post_type') || 'post', unescaped(text('wp:post_name'))];
  const title = plainText(text('title'));
  return {
    id: (text('wp:post_id') || `${type}:${slug || title}`).slice(0, 100).toWellFormed(),
    parentId: text('wp:post_parent'),
    where: `line ${element.line}`,
    type,
    status: text('wp:status'),
    title,
    slug,
    link: text('link'),
    order: Number(text('wp:menu_order')) || 0,
    date: timeIn(element, 'wp:post_date'),
    modified: timeIn(element, 'wp:post_modified'),
    author: text('dc:creator'),
    content: text('content:encoded'),
    excerpt: plainText(text('excerpt:encoded')),
    password: text('wp:post_password'),
    attachmentUrl: text('wp:attachment_url'),
    terms: all('category').flatMap(({ attributes: { domain, nicename }, text: name }) =>
      domain && nicename
        ? [{ taxonomy: domain, slug: unescaped(nicename), name: plainText(name) }]
        : [],
    ),
    meta: all('wp:postmeta').map((meta) => [
      textIn(meta, 'wp:meta_key'),
      textIn(meta, 'wp:meta_value'),
    ]),
    comments: all('wp:comment').map((comment, at) => ({
      id: textIn(comment, 'wp:comment_id').slice(0, 40) || `#${at}`,
      parentId: textIn(comment, 'wp:comment_parent'),
      where: `line ${comment.line}`,
      author: plainText(textIn(comment, 'wp:comment_author')),
      website: textIn(comment, 'wp:comment_author_url'),
      date: timeIn(comment, 'wp:comment_date'),
      content: textIn(comment, 'wp:comment_content'),
      approved: textIn(comment, 'wp:comment_approved'),
    })),
  };
}

/** Categories, tags and other terms each name their members differently. */
export function termOf(element: Element): WpTerm {
  const text = (...names: string[]): string =>
    textIn(element, ...names.map((name) => `wp:${name}`));
  const kinds: Record<string, string> = { 'wp:category': 'category', 'wp:tag': 'post_tag' };
  return {
    id: text('term_id'),
    where: `line ${element.line}`,
    taxonomy: kinds[element.name] ?? text('term_taxonomy'),
    slug: unescaped(text('category_nicename', 'tag_slug', 'term_slug')),
    parentSlug: unescaped(text('category_parent', 'term_parent')),
    name: plainText(text('cat_name', 'tag_name', 'term_name')),
    description: plainText(text('category_description', 'tag_description', 'term_description')),
  };
}

export function metaOf({ meta }: Pick<WpItem, 'meta'>, key: string): string {
  return meta.find(([name]) => name === key)?.[1] ?? '';
}

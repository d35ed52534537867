import { quote } from '#hierarchy';
import { refusal } from '../problems.js';
import type { Reading } from '../reading.js';
import { forestOf } from '../table/to-tree-file.js';
import type { Text } from '../text/text.js';
import type { TreeFile } from '../tree-file.js';
import { readXml } from '../xml.js';
import { type WpItem, type WpTerm, itemOf, plainText, termOf, textIn } from './items.js';

/** What is kept of each item in memory. */
export type WpEntry = Pick<
  WpItem,
  'id' | 'parentId' | 'where' | 'type' | 'status' | 'title' | 'slug' | 'date' | 'order' | 'link'
> & {
  at: number;
};

/** Its `roots` are the pages, in WordPress's order. */
export interface WordPressFile extends TreeFile {
  kind: 'wordpress';
  site: { title: string; url: string; language: string };
  /** Their names, by login. */
  authors: Map<string, string>;
  terms: WpTerm[];
  entries: WpEntry[];
  itemAt(at: number): WpItem;
}

const TERMS = ['wp:category', 'wp:tag', 'wp:term'];

export const isDiscarded = ({ status }: WpEntry): boolean =>
  ['trash', 'auto-draft'].includes(status);

export async function readWxr(text: Text, reading: Reading): Promise<WordPressFile> {
  const items = reading.spool<WpItem>();
  const entries: WpEntry[] = [];
  const terms: WpTerm[] = [];
  const authors = new Map<string, string>();
  const channel = new Map<string, string>();
  const firstUses = new Map<string, string>();
  let rows = 0;

  await readXml(text.chunks(), {
    wants: (_, depth) => depth === 3,
    take(element) {
      reading.requireRows(++rows);
      const { name } = element;
      if (TERMS.includes(name)) terms.push(termOf(element));
      else if (name === 'wp:author') {
        const shown = plainText(textIn(element, 'wp:author_display_name'));
        authors.set(textIn(element, 'wp:author_login'), shown);
      } else if (name !== 'item') channel.set(name, element.text.trim());
      else {
        const item = itemOf(element);
        const { id, parentId, where, type, status, title, slug, date, order, link } = item;
        rows += item.comments.length;
        const first = firstUses.get(id);
        // WordPress writes the entries of menus twice.
        if (first && type === 'nav_menu_item') return;
        if (first)
          return reading.problems.add(where, `duplicate id ${quote(id)}, first used in ${first}`);
        firstUses.set(structuredClone(id), where);
        // A copy, since a part of a string keeps the whole slice of the file in memory.
        const entry = structuredClone({
          id,
          parentId,
          where,
          type,
          status,
          title,
          slug,
          date,
          order,
          link,
        });
        entries.push({ ...entry, at: items.add(item) });
      }
    },
  });
  if (!channel.has('wp:wxr_version'))
    throw refusal('file', 'It is XML, but no WordPress export: it has no <wp:wxr_version>.');

  const pages = entries
    .filter((entry) => entry.type === 'page' && !isDiscarded(entry))
    .sort((a, b) => a.order - b.order || a.title.localeCompare(b.title, 'en'));
  const ids = new Set(pages.map(({ id }) => id));
  // An export of some pages keeps the ids of parents that it lacks.
  const links = pages.map((page) => ({
    ...page,
    parentId: ids.has(page.parentId) ? page.parentId : null,
  }));
  const roots = forestOf(links, reading);
  reading.problems.throwIfAny();

  const url = channel.get('wp:base_blog_url') ?? channel.get('link') ?? '';
  const site = {
    title: plainText(channel.get('title') ?? ''),
    url,
    language: channel.get('language') ?? '',
  };
  const posts = entries.filter((entry) => entry.type === 'post' && !isDiscarded(entry)).length;
  const summary = [
    `It is a WordPress export of ${quote(site.title)}, with ${pages.length} pages and ${posts} posts.`,
  ];
  const columns = { idColumn: null, parentColumn: null, titleColumn: null };
  return {
    kind: 'wordpress',
    roots,
    size: pages.length,
    detected: { format: 'wordpress', shape: 'parent', ...columns, summary },
    columns: [],
    cellsOf({ at }) {
      const { slug, content, status } = items.get(at!);
      return { slug, content, attributes: { status } };
    },
    site,
    authors,
    terms,
    entries,
    itemAt: (at) => items.get(at),
  };
}

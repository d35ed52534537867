import { type WpTerm, sharedKey } from '#tree-file';
import type { TreeSnapshot } from '../../store/tree-snapshot.js';
import type { Blog } from './blog.js';

export function termId(blog: Blog, { taxonomy, slug }: Pick<WpTerm, 'taxonomy' | 'slug'>): string {
  return blog.idOf(`${taxonomy}:${slug}`);
}

/** Those of one taxonomy, by slug. An export of some posts declares none, and names them only there. */
export function termsOf(blog: Blog, taxonomy: string): Map<string, WpTerm> {
  const terms = new Map<string, WpTerm>();
  const add = (term: WpTerm): unknown =>
    term.taxonomy === taxonomy && !terms.has(term.slug) && terms.set(term.slug, term);
  blog.file.terms.forEach(add);
  const users = blog.file.entries.filter(({ id, type }) =>
    taxonomy === 'nav_menu' ? type === 'nav_menu_item' : blog.entries.has(id),
  );
  for (const entry of users) {
    for (const term of blog.itemOf(entry).terms)
      add({ ...term, id: '', where: entry.where, parentSlug: '', description: '' });
  }
  return terms;
}

export function addTerms(blog: Blog, taxonomy: string, tree: TreeSnapshot): void {
  const type = tree.schema.defaultTypeIn(tree.ref, 'child');
  const terms = termsOf(blog, taxonomy);
  for (const term of terms.values()) {
    const { slug, name, description, where } = term;
    const parent = terms.get(term.parentSlug);
    const parentId = parent && parent !== term ? termId(blog, parent) : blog.rootOf(tree);
    const place = {
      id: termId(blog, term),
      parentId,
      key: sharedKey(blog.site.tree._id, slug),
      where,
    };
    blog.add(tree, place, () => ({ type, title: name || slug, slug, fields: { description } }));
  }
}

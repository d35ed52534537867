import { isMenuKey } from '../index-entries.js';
import { type Term, termsOf } from '../lists/terms.js';
import type { Outline } from '../outline.js';
import { exposure } from '../visibility.js';
import { tagOf } from './tags.js';

/** The tags that a node's change outdates. They do not depend on what lies below the node. */
export function changedTags(tree: string, before: Outline | undefined, after: Outline): string[] {
  const both = before ? [before, after] : [after];
  const ofShape: string[] = [];
  const ofBodies: string[] = [];

  for (const locale of new Set(both.flatMap((node) => Object.keys(node.live)))) {
    const replaced = placeOf(before, locale) !== placeOf(after, locale);
    if (replaced) ofShape.push(tagOf.place(after.id, locale));
    if (before?.live[locale]?.[3] !== after.live[locale]?.[3]) {
      ofBodies.push(tagOf.body(after.id, locale));
    }
    const terms = both.map((node) => termsOf(node, locale));
    if (replaced || before?.live[locale]?.[2] !== after.live[locale]?.[2]) {
      for (const term of terms.flat()) ofBodies.push(tagOf.term(tree, locale, ...term));
    }
    if (before?.live[locale] && after.live[locale]) {
      for (const [name, value] of differing(terms))
        ofBodies.push(tagOf.value(tree, locale, name, value), tagOf.field(tree, locale, name));
    }
    if (!replaced && before?.position === after.position) continue;
    for (const node of both) {
      if (node.parentId === null || exposure(node, locale, true) !== 'listed') continue;
      ofShape.push(tagOf.children(node.parentId, locale, node.role));
    }
  }

  const [slugsBefore, slugsAfter] = [slugsOf(before), slugsOf(after)];
  for (const [entry, slug] of [...slugsBefore, ...slugsAfter]) {
    if (slugsBefore.has(entry) !== slugsAfter.has(entry)) ofShape.push(tagOf.slug(...slug));
  }

  if ((before?.key ?? null) !== after.key) {
    for (const { key } of both) {
      if (key !== null) ofShape.push(tagOf.key(tree, key));
      if (isMenuKey(key)) ofShape.push(tagOf.menus(tree));
    }
  }

  if (ofShape.length > 0) ofShape.push(tagOf.shape(tree));
  const tags = [...ofShape, ...ofBodies];
  return tags.length > 0 ? [...tags, tagOf.anyChange(tree)] : [];
}

/** A new parent may be a draft or protected. */
export function mayWithdraw(before: Outline | undefined, after: Outline): boolean {
  if (!before) return false;
  const isMoved = before.parentId !== after.parentId || (before.visible && !after.visible);
  return Object.keys(before.live).some((locale) => isMoved || !after.live[locale]);
}

/** To a cache, a new or a lifted realm is like the node's being unpublished in every locale. */
export function protectionTags(tree: string, node: Outline): string[] {
  return changedTags(tree, node, { ...node, live: {} });
}

/** Those that only one side has, or has in another place among its values. */
function differing(sides: Term[][]): Term[] {
  const keyed = sides.map(
    (terms) =>
      new Map(
        terms.map((term, n) => [JSON.stringify([term, terms[n - 1]?.[0] !== term[0]]), term]),
      ),
  );
  return keyed.flatMap((own, n) =>
    [...own].filter(([key]) => !keyed[1 - n]?.has(key)).map(([, term]) => term),
  );
}

function placeOf(node: Outline | undefined, locale: string): string | undefined {
  const version = node?.live[locale];
  if (!node || !version) return undefined;
  // A listed node's position shows in its parent's list. A hidden one is in none, yet has siblings.
  const shown = node.visible || node.position;
  return JSON.stringify([
    node.parentId,
    node.key,
    shown,
    version.slice(0, 7).toSpliced(2, 2),
    version[9],
  ]);
}

type Slug = [locale: string, parentId: string, slug: string];

function slugsOf(node: Outline | undefined): Map<string, Slug> {
  const slugs = new Map<string, Slug>();
  if (!node || node.parentId === null || node.role !== 'page') return slugs;
  for (const [locale, version] of Object.entries(node.live)) {
    const slug: Slug = [locale, node.parentId, version?.[1] ?? ''];
    slugs.set([...slug, version?.[6]].join('\t'), slug);
  }
  for (const url of node.former) slugs.set(url.join('\t'), [url[0], url[1], url[2]]);
  return slugs;
}

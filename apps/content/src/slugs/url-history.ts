import type { NodeDoc, TranslationDoc } from '../store/documents.js';

const MAX_FORMER_URLS = 1000;

export function slugKey(parentId: string, locale: string, slug: string): string {
  return `${parentId}/${locale}/${slug}`;
}

/** A working slug is held as well as the live one, so that publishing can never clash. */
export function slugsHeldBy(node: NodeDoc): [locale: string, slug: string][] {
  if (!node.reachable) return [];
  return Object.entries(node.translations).flatMap(([locale, { working, live }]) =>
    [...new Set([working.slug, live?.slug ?? working.slug])].map((slug): [string, string] => [
      locale,
      slug,
    ]),
  );
}

/** Remembers the URLs that a changed node leaves. */
export function withUrls(before: NodeDoc | null, after: NodeDoc, revision: number): NodeDoc {
  const translations: Record<string, TranslationDoc> = {};
  const urlSlugs: Record<string, string> = {};
  for (const [locale, translation] of Object.entries(after.translations)) {
    const [was, is] = [before && liveUrl(before, locale), liveUrl(after, locale)];
    const formerUrls = translation.formerUrls.filter((url) => !same(url, was) && !same(url, is));
    if (was && !same(was, is)) formerUrls.push({ ...was, until: revision });
    translations[locale] = { ...translation, formerUrls: formerUrls.slice(-MAX_FORMER_URLS) };
    urlSlugs[locale] = (translation.live ?? translation.working).slug;
  }
  return { ...after, translations, urlSlugs };
}

interface Url {
  parentId: string;
  slug: string;
}

function liveUrl(
  { parentId, deletedAt, reachable, translations }: NodeDoc,
  locale: string,
): Url | null {
  const slug = translations[locale]?.live?.slug;
  return parentId !== null && reachable && !deletedAt && slug !== undefined
    ? { parentId, slug }
    : null;
}

function same(url: Url, other: Url | null): boolean {
  return url.parentId === other?.parentId && url.slug === other.slug;
}

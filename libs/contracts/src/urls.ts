import type { SiteHosts } from './hosts.js';
import { text } from './values.js';

/** Letters, digits and emoji of any script, with what joins them; nothing that ends a segment. */
const SLUG =
  /^(?!\.+$)(?:[\p{L}\p{M}\p{N}\p{Extended_Pictographic}\p{Emoji_Modifier}\p{RI}\u{e0020}-\u{e007f}_.~-]|\u200c|\u200d)+$/u;

export function normalizeSlug(value: string): string {
  return value.toLowerCase().normalize('NFC');
}

export const slug = text
  .max(200)
  .overwrite(normalizeSlug)
  .refine((value) => SLUG.test(value), 'Use letters, digits, emoji, "-", "_", "." and "~"');

export function localePrefix(locale: string): string {
  return locale.toLowerCase();
}

/** The first locale is the default one, and has no prefix. Nor has one with a host of its own. */
export function homeUrl({ locales, localeHosts }: SiteHosts, locale: string): string {
  return locale === locales[0] || localeHosts?.[locale] ? '/' : `/${localePrefix(locale)}`;
}

export function childUrl(parentUrl: string, childSlug: string): string {
  return `${parentUrl === '/' ? '' : parentUrl}/${encodeURIComponent(childSlug)}`;
}

/** A path's segments in the form that slugs are stored in. It may come escaped or not. */
export function pathSegments(path: string): string[] {
  return decodedSegments(path).map(normalizeSlug);
}

export function decodedSegments(path: string): string[] {
  const [withoutQuery = ''] = path.split(/[?#]/, 1);
  return withoutQuery
    .split('/')
    .filter((segment) => segment !== '')
    .map(unescaped);
}

function unescaped(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    // No slug holds a "%", so a broken escape simply matches nothing.
    return segment;
  }
}

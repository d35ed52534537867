import { createHash } from 'node:crypto';
import { z } from 'zod';
import { decodedSegments, normalizeSlug } from './urls.js';
import { line, nodeId, treeKey } from './values.js';

export const redirectStatus = z.literal([301, 302, 307, 308, 410]);

/** One `*` in a segment keeps matching linear. */
export const redirectSource = line
  .max(2000)
  .regex(/^\/[^?#]*$/, 'Must be a path that starts with "/", without "?" or "#"')
  .refine((source) => !/\*[^/]*\*/.test(source), 'A segment can have one "*"');

export const redirectTarget = line
  .max(2000)
  .regex(
    /^(\/(?![/\\])|https?:\/\/[\p{L}\p{N}.:[\]-]+([/?#]|$))\S*$/u,
    'Must be a path or an http(s) URL, without spaces and with no "*" in its host',
  );

/** A redirect as its node's fields have it. */
export const redirectRule = z.object({
  site: treeKey,
  source: z.string(),
  target: z.string().optional(),
  page: nodeId.optional(),
  status: z.coerce.number().pipe(redirectStatus).default(301),
});
export type RedirectRule = z.infer<typeof redirectRule>;

/** As paths are compared: unescaped, in lower case, and without a slash at the end. */
export function normalizedPath(path: string): string {
  return `/${decodedSegments(path).map(normalizeSlug).join('/')}`;
}

function hashed(site: string, path: string): string {
  return createHash('sha1').update(`${site} ${path}`).digest('base64url').slice(0, 16);
}

/** What a rule is found by: its whole source, or the segments before its first wildcard. */
export function bucketOf({ site, source }: Pick<RedirectRule, 'site' | 'source'>): string {
  return hashed(site, normalizedPath(source).replace(/[^/]*\*.*$/s, '*'));
}

/** The buckets of every rule that could match a path. */
export function bucketsFor(site: string, path: string): string[] {
  const segments = decodedSegments(path).map(normalizeSlug);
  // No source has more segments than this before a wildcard that anyone would write.
  const depths = Array.from({ length: Math.min(segments.length, 32) + 1 }, (_, n) => n);
  const prefixes = depths.map((n) => `/${[...segments.slice(0, n), '*'].join('/')}`);
  return [normalizedPath(path), ...prefixes].map((each) => hashed(site, each));
}

/** What each `*` stands for, or null. One that ends the source takes all the rest of the path. */
function capturesOf(source: string, path: string): string[] | null {
  const [wanted, given] = [decodedSegments(source), decodedSegments(path)];
  const takesRest = source.replace(/\/+$/, '').endsWith('*');
  // So `/old/*` also matches `/old`.
  if (takesRest && wanted.at(-1) === '*' && given.length === wanted.length - 1) given.push('');
  if (given.length < wanted.length || (!takesRest && given.length > wanted.length)) return null;

  const captures: string[] = [];
  for (const [n, pattern] of wanted.entries()) {
    const segment = (given[n] ?? '').normalize('NFC');
    const [head = '', tail] = normalizeSlug(pattern).split('*');
    const lower = normalizeSlug(segment);
    if (tail === undefined) {
      if (lower !== head) return null;
      continue;
    }
    if (lower.length < head.length + tail.length) return null;
    if (!lower.startsWith(head) || !lower.endsWith(tail)) return null;
    const own = segment.slice(head.length, segment.length - tail.length);
    const parts = n === wanted.length - 1 ? [own, ...given.slice(n + 1)] : [own];
    captures.push(
      parts
        .filter(Boolean)
        .map((part) => encodeURIComponent(part.toWellFormed()))
        .join('/'),
    );
  }
  return captures;
}

export interface RedirectMatch<Rule> {
  rule: Rule;
  isExact: boolean;
  /** Its target with the wildcards filled in, if it has one. */
  location: string | undefined;
}

/** An exact source wins, and then the one with the most text of its own. */
export function bestMatches<Rule extends RedirectRule>(
  rules: readonly Rule[],
  path: string,
): RedirectMatch<Rule>[] {
  const weight = ({ source }: Rule): number =>
    source.includes('*') ? source.replaceAll('*', '').length : Number.MAX_SAFE_INTEGER;
  return rules
    .toSorted((a, b) => weight(b) - weight(a) || (a.source < b.source ? -1 : 1))
    .flatMap((rule) => {
      const captures = capturesOf(rule.source, path);
      if (!captures) return [];
      const location = rule.target
        ?.replace(/[^!-~]+/g, encodeURIComponent)
        .replaceAll('*', () => captures.shift() ?? '')
        // An empty capture must not make a path into another host's URL.
        .replace(/^\/[/\\]+/, '/');
      const isExact = !rule.source.includes('*');
      // So `/blog/*` can lead to `/blog`.
      const isOwnTarget =
        location?.startsWith('/') &&
        !rule.target?.includes('*') &&
        normalizedPath(location) === normalizedPath(path);
      return !isExact && isOwnTarget ? [] : [{ rule, isExact, location }];
    });
}

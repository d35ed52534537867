import { type Head, NotFound, childUrl, homeUrl, localePrefix, pathSegments } from '#contracts';
import type { LiveNode } from '#read-model';
import type { Visit } from '../delivery/visit.js';

export interface Page {
  node: LiveNode;
  /** Set if the path is one that the page no longer has. */
  movedTo: string | null;
}

/** The page that has a URL or, failing that, the live one that had it last. */
export async function findPage(visit: Visit, path: string, depth?: number): Promise<Page> {
  const segments = pathSegments(path);
  const { locales } = visit.settings;
  const prefixed = locales.slice(1).find((locale) => localePrefix(locale) === segments[0]);
  const slugs = prefixed ? segments.slice(1) : segments;
  // Any other path is in the language of its slugs, whatever the browser prefers.
  const locale = prefixed ?? visit.locale(slugs.length === 0);

  const slice = await visit.reader(locale).read({ path: slugs, bodies: true, depth });
  const asked = slugs.reduce(childUrl, homeUrl(locales, locale));
  const node = slice.found.find(({ url }) => url === asked) ?? slice.found[0];
  if (!node) throw new NotFound('There is no page at this path.');
  return { node, movedTo: node.url === asked ? null : node.url };
}

export function breadcrumbsOf(node: LiveNode): LiveNode[] {
  return node.ancestors.filter(({ outline }) => outline.visible);
}

export function headOf(node: LiveNode): Head {
  return { siteName: node.view.settings.name, metaTitle: node.title, noIndex: false };
}

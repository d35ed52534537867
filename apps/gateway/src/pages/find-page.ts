import {
  type Head,
  NotFound,
  type WebResponse,
  childUrl,
  homeUrl,
  localePrefix,
  pathSegments,
} from '#contracts';
import type { LiveNode, Query } from '#read-model';
import type { Visit } from '../delivery/visit.js';
import { RealmRefusal } from '../visitors/realms.js';

export interface Page {
  node: LiveNode;
  redirect: WebResponse['redirect'];
}

/** The page that has a URL or, failing that, the live one that had it last. */
export async function findPage(
  visit: Visit,
  path: string,
  more: Query,
  isAsAsked = true,
): Promise<Page> {
  const segments = pathSegments(path);
  const { locales } = visit.settings;
  const prefixed = locales.slice(1).find((locale) => localePrefix(locale) === segments[0]);
  const slugs = prefixed ? segments.slice(1) : segments;
  // Any other path is in the language of its slugs, whatever the browser prefers.
  const locale = prefixed ?? visit.locale(isAsAsked && slugs.length === 0);

  const slice = await visit.reader(locale).read({ path: slugs, bodies: true, ...more });
  const asked = slugs.reduce(childUrl, homeUrl(locales, locale));
  const holder = slice.found.find((found) => found.path === asked);
  // Not even a redirect: where a protected page has gone is part of it.
  if (!holder && slice.barrier) throw new RealmRefusal(slice.barrier);
  const node = holder ?? slice.found[0];
  if (!node && isAsAsked && !prefixed && slugs[0] === localePrefix(locale)) {
    // The default locale may have had a prefix, when another was the default.
    const page = await findPage(visit, `/${slugs.slice(1).join('/')}`, more, false);
    return { ...page, redirect: page.redirect ?? { status: 301, location: page.node.path ?? '/' } };
  }
  const location = node?.original?.type === 'link' ? node.original.url : node?.url;
  if (!node?.original || !location) throw new NotFound('There is no page at this path.');
  visit.about(node);
  visit.about(node.original);
  // A working copy's slug may never go live, so a preview is shown at the live URL too.
  if (location === asked || (visit.visitor.isPreviewing && location === node.path))
    return { node, redirect: undefined };
  // A link may be pointed elsewhere tomorrow, so browsers must not remember it.
  return { node, redirect: { status: location === node.path ? 301 : 302, location } };
}

export function breadcrumbsOf(node: LiveNode): LiveNode[] {
  return node.ancestors.filter(({ outline }) => outline.visible);
}

export function headOf(node: LiveNode): Head {
  return { siteName: node.view.settings.name, metaTitle: node.title, noIndex: false };
}

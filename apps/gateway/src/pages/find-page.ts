import { NotFound, childUrl, homeUrl, localePrefix, pathSegments } from '#contracts';
import { RealmRefusal, type Visit, absoluteUrl } from '#delivery';
import type { LiveNode, Query } from '#read-model';
import { type Redirect, redirectFor } from '../redirects/redirect-for.js';

/** A redirect to anything but a page of the site has no node. */
export type Page = { node: LiveNode; redirect?: Redirect } | { node: null; redirect: Redirect };

/**
 * What a path leads to, by the first that there is of: the page with that URL, a redirect for
 * exactly that path, the page that had the URL last, and a redirect with a wildcard.
 */
export async function findPage(visit: Visit, path: string, more: Query): Promise<Page> {
  const found = await pageAt(visit, path, more);
  if (found && !found.isFormerUrl) return found;
  const match = await redirectFor(visit, path, found ? 'exact' : 'any');
  if (!match) {
    if (found) return found;
    throw new NotFound('There is no page at this path.');
  }
  const isOwnPath = match.location.startsWith('/') && !/^\/\/|\?site=/.test(match.location);
  const target = isOwnPath && (await pageAt(visit, match.location, more).catch(unlessRefused));
  return { node: target ? target.node : null, redirect: match };
}

/** The visitor is sent there all the same, and is asked for the password on arrival. */
function unlessRefused(error: unknown): null {
  if (!(error instanceof RealmRefusal)) throw error;
  return null;
}

async function pageAt(
  visit: Visit,
  path: string,
  more: Query,
  isAsAsked = true,
): Promise<{ node: LiveNode; redirect?: Redirect; isFormerUrl: boolean } | null> {
  const segments = pathSegments(path);
  const { locales } = visit.settings;
  const prefixed = locales.slice(1).find((locale) => localePrefix(locale) === segments[0]);
  const slugs = prefixed ? segments.slice(1) : segments;
  // Any other path is in the language of its slugs, whatever the browser prefers.
  const locale = prefixed ?? visit.locale(isAsAsked && slugs.length === 0);

  const slice = await visit.reader(locale).read({ path: slugs, bodies: true, ...more });
  const asked = slugs.reduce(
    childUrl,
    prefixed ? `/${segments[0]}` : homeUrl(visit.settings, locale),
  );
  const [first] = slice.found;
  // The locale has a host of its own now.
  if (first?.path && prefixed && visit.settings.localeHosts?.[locale])
    return {
      node: first,
      redirect: { status: 301, location: absoluteUrl(visit, first.path, locale) },
      isFormerUrl: true,
    };
  const holder = slice.found.find((found) => found.path === asked);
  // Not even a redirect: where a protected page has gone is part of it.
  if (!holder && slice.barrier) throw new RealmRefusal(slice.barrier);
  const node = holder ?? slice.found[0];
  if (!node && isAsAsked && !prefixed && slugs[0] === localePrefix(locale)) {
    // The default locale may have had a prefix, when another was the default.
    const page = await pageAt(visit, `/${slugs.slice(1).join('/')}`, more, false);
    const redirect = page?.redirect ?? { status: 301, location: page?.node.path ?? '/' };
    return page && { node: page.node, redirect, isFormerUrl: true };
  }
  const location = node?.original?.type === 'link' ? node.original.url : node?.url;
  if (!node?.original || !location) return null;
  visit.audience.meet(visit.about(node).id);
  visit.lastsAs(visit.about(node.original));
  // A working copy's slug may never go live, so a preview is shown at the live URL too.
  if (location === asked || (visit.visitor.isPreviewing && location === node.path))
    return { node, isFormerUrl: false };
  // A link may be pointed elsewhere tomorrow, so browsers must not remember it.
  const redirect = { status: location === node.path ? 301 : 302, location };
  return { node, redirect, isFormerUrl: !holder };
}

export function breadcrumbsOf(node: LiveNode): LiveNode[] {
  return node.ancestors.filter(({ outline }) => outline.visible);
}

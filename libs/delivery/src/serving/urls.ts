import { allHostsOf, hostMatches, localeAtHost, mainHostOf } from '#contracts';
import type { Visit } from './visit.js';

/** The host of a locale's pages. Undefined for a site that is reached wherever the platform is. */
function hostFor({ settings, origin }: Visit, locale: string | undefined): string | undefined {
  const main = mainHostOf(settings, locale);
  const isOwn = allHostsOf(settings).some((pattern) => hostMatches(pattern, origin.hostname));
  const fits =
    locale === undefined ||
    localeAtHost(settings, origin.hostname) === (settings.localeHosts?.[locale] && locale);
  if (isOwn && (main === origin.hostname || (fits && !settings.redirectToMainHost) || !main))
    return origin.host;
  // The visitor's port is that of the site's other hosts too.
  return main && (isOwn ? main + origin.host.slice(origin.hostname.length) : main);
}

/** A path of the site as a whole URL. */
export function absoluteUrl(visit: Visit, url: string, locale?: string): string {
  if (!url.startsWith('/')) return url;
  if (url.startsWith('//')) return `${visit.protocol}:${url}`;
  const own = hostFor(visit, locale);
  const configured = visit.grounds.config.env.COPPICE_PUBLIC_URL;
  const host = own ?? (configured ? new URL(configured).host : visit.origin.host);
  return `${visit.protocol}://${host}${own ? url : withSite(visit, url)}`;
}

/** A path as it is, unless its locale is on another host than the request. */
export function urlInLocale(visit: Visit, path: string, locale: string): string {
  if (Object.keys(visit.settings.localeHosts ?? {}).length === 0) return path;
  return hostFor(visit, locale) === visit.origin.host ? path : absoluteUrl(visit, path, locale);
}

/** Without a host of its own, a site is only reached as long as `?site=` stays on the links. */
export function withSite({ asked, tree }: Visit, url: string): string {
  if (
    asked.site === undefined ||
    !/^\/(?!\/|media\/[\da-f]{8}-)/.test(url) ||
    /[?&;]site=/.test(url)
  )
    return url;
  return url.replace(
    /#.*|$/,
    (fragment) => `${url.includes('?') ? '&' : '?'}site=${tree}${fragment}`,
  );
}

export interface SiteHosts {
  locales: readonly string[];
  /** The first that is no pattern is the main one. */
  hosts: readonly string[];
  /** The locales that have a host of their own in place of a prefix. */
  localeHosts?: Record<string, string>;
}

export function isPattern(host: string): boolean {
  return host.startsWith('*.');
}

/** `*.example.org` stands for every name below that one. */
export function hostMatches(pattern: string, host: string): boolean {
  return isPattern(pattern) ? host.endsWith(pattern.slice(1)) : host === pattern;
}

export function allHostsOf({ hosts, localeHosts = {} }: SiteHosts): string[] {
  return [...hosts, ...Object.values(localeHosts)];
}

/** Where a locale's pages are, if the site says. */
export function mainHostOf(
  { locales, hosts, localeHosts = {} }: SiteHosts,
  locale = locales[0] ?? '',
): string | undefined {
  const ofLocales = Object.values(localeHosts);
  return (
    localeHosts[locale] ??
    hosts.find((host) => !isPattern(host) && !ofLocales.includes(host)) ??
    localeHosts[locales[0] ?? '']
  );
}

export function localeAtHost({ localeHosts = {} }: SiteHosts, host: string): string | undefined {
  return Object.keys(localeHosts).find((locale) => localeHosts[locale] === host);
}

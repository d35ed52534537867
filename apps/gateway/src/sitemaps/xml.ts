import { languageTag } from '#contracts';
import { escapeHtml } from '#hierarchy';
import type { Entry } from './entries.js';

/** Makes a path of the site into a whole URL. */
export type Locate = (path: string) => string;

const HEAD = '<?xml version="1.0" encoding="UTF-8"?>\n';
const NAMESPACE = 'xmlns="http://www.sitemaps.org/schemas/sitemap/0.9"';

/** The protocol allows 50,000 URLs and 50 MiB in a file. */
const MAX_URLS = 50_000;
const MAX_BYTES = 48_000_000;

const escaped = (url: string): string =>
  escapeHtml(url.toWellFormed().replace(/[^!-~]+/g, encodeURIComponent));

function element(name: string, value: string | number | undefined): string {
  return value === undefined ? '' : `<${name}>${escapeHtml(String(value))}</${name}>`;
}

/** The `<url>` elements, in as many files as they need. */
export function partsOf(entries: Entry[], locate: Locate): string[][] {
  const parts: string[][] = [[]];
  let bytes = 0;
  for (const { url, lastModified, changeFrequency, priority, alternates = [] } of entries) {
    const links = alternates.map(
      (other) =>
        `<xhtml:link rel="alternate" hreflang="${languageTag(other.locale)}" href="${escaped(locate(other.url))}"/>`,
    );
    const details =
      element('lastmod', lastModified) +
      element('changefreq', changeFrequency) +
      element('priority', priority);
    const xml = `<url><loc>${escaped(locate(url))}</loc>${details}${links.join('')}</url>\n`;
    if (parts.at(-1)?.length === MAX_URLS || bytes + xml.length > MAX_BYTES) {
      parts.push([]);
      bytes = 0;
    }
    parts.at(-1)?.push(xml);
    bytes += xml.length;
  }
  return parts;
}

export function urlSet(urls: string[]): string {
  return `${HEAD}<urlset ${NAMESPACE} xmlns:xhtml="http://www.w3.org/1999/xhtml">\n${urls.join('')}</urlset>\n`;
}

export function sitemapIndex(parts: number, locate: Locate): string {
  const lines = Array.from(
    { length: parts },
    (_, n) => `<sitemap><loc>${escaped(locate(`/sitemap-${n + 1}.xml`))}</loc></sitemap>\n`,
  );
  return `${HEAD}<sitemapindex ${NAMESPACE}>\n${lines.join('')}</sitemapindex>\n`;
}

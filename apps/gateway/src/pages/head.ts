import {
  type Alternate,
  type Head,
  type JsonObject,
  type MediaDocument,
  homeUrl,
  languageTag,
} from '#contracts';
import { type Items, type Visit, objectIn, urlInLocale } from '#delivery';
import type { LiveNode } from '#read-model';

/** Roadiz's members that come straight from settings, which it names in snake case. */
const FROM_SETTINGS = {
  policyUrl: 'policy_url',
  facebookUrl: 'facebook_url',
  twitterUrl: 'twitter_url',
  linkedinUrl: 'linkedin_url',
  instagramUrl: 'instagram_url',
  youtubeUrl: 'youtube_url',
  googleAnalytics: 'universal_analytics_id',
  googleTagManager: 'google_tag_manager_id',
  matomoUrl: 'matomo_url',
  matomoSiteId: 'matomo_site_id',
  matomoTagManager: 'matomo_tag_manager_id',
  mainColor: 'main_color',
};

const LINK_BYTES = 1500;

/** The page's SEO fields, and the settings where those say nothing. */
export async function headOf(items: Items, node: LiveNode | null): Promise<Head> {
  const { visit, locale } = items;
  const [settings, item] = await Promise.all([items.settings(1), node && items.item(node, 0)]);
  const setting = (name: string, other: string): unknown => settings[name] ?? settings[other];
  const text = (...values: unknown[]): string | null =>
    (values.find((value) => typeof value === 'string' && value !== '') as string | undefined) ??
    null;
  const seo = objectIn(item?.seo);
  const siteName = text(setting('siteName', 'site_name')) ?? visit.settings.name;
  const marked =
    node?.original &&
    visit.typeOf(node.original)?.properties.find(({ search }) => search?.role === 'image');
  const images = [
    seo.image,
    marked && item?.[marked.name],
    setting('shareImage', 'share_image'),
  ].flat();
  const fromSettings = Object.entries(FROM_SETTINGS).flatMap(([name, other]) => {
    const value = text(setting(name, other));
    return value === null ? [] : [[name, value]];
  });
  return {
    '@id': `${item?.['@id'] ?? ''}#head`,
    '@type': 'NodesSourcesHead',
    ...(Object.fromEntries(fromSettings) as JsonObject),
    siteName,
    metaTitle: item?.metaTitle ?? siteName,
    metaDescription: text(item?.metaDescription, setting('metaDescription', 'seo_description')),
    noIndex: item?.noIndex ?? false,
    noFollow: seo.noFollow === true,
    canonicalUrl: text(seo.canonicalUrl),
    shareImage:
      (images.find((image) => objectIn(image).type === 'image') as MediaDocument | undefined) ??
      null,
    homePageUrl: homeUrl(visit.settings, locale),
    alternates: node ? alternatesOf(visit, node) : [],
  };
}

/** The page in each locale that it is translated into, its own included. */
export function alternatesOf(visit: Visit, { id, view }: LiveNode): Alternate[] {
  return view.settings.locales.flatMap((locale) => {
    const other =
      locale === view.locale ? view : view.in(locale, visit.clearance(view.tree, locale));
    const node = other.node(id);
    const counts = node?.path && (node.locale === locale || other === view);
    return counts
      ? [{ locale, url: urlInLocale(visit, node.path ?? '', locale), title: nameOf(locale) }]
      : [];
  });
}

const names = new Map<string, string>();

/** In its own language. */
function nameOf(locale: string): string {
  if (!names.has(locale)) {
    try {
      const tag = languageTag(locale);
      names.set(locale, new Intl.DisplayNames([tag], { type: 'language' }).of(tag) ?? locale);
    } catch {
      // Not every locale that a tree may have is a well-formed language tag.
      names.set(locale, locale);
    }
  }
  return names.get(locale) ?? locale;
}

/** In Roadiz's order, since its Nuxt client reads the parameters by position. */
export function linkHeaderOf(alternates: Alternate[]): { link?: string } {
  let link = '';
  for (const { locale, url, title } of alternates) {
    const name = Buffer.from(title).toString('base64');
    const entry = `<${url}>; rel="alternate"; hreflang="${languageTag(locale)}"; title="${name}"; type="text/html"`;
    // Proxies refuse long headers. `head.alternates` always has them all.
    if (link.length + entry.length <= LINK_BYTES) link += link ? `, ${entry}` : entry;
  }
  return link ? { link } : {};
}

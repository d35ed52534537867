import { setImmediate } from 'node:timers/promises';
import { z } from 'zod';
import { parseInput } from '#contracts';
import { Items, type Visit, urlInLocale } from '#delivery';
import type { SitemapEntry } from '#project';
import { type LiveNode, SLICE, tagOf } from '#read-model';

export interface Entry extends SitemapEntry {
  /** The same page in each of its locales, if it has several. */
  alternates?: { locale: string; url: string }[];
}

const ofProject = z.array(
  z.object({
    url: z.string().regex(/^(\/(?!\/)|https?:\/\/)/, 'Must be a path or an http(s) URL'),
    lastModified: z.union([z.iso.date(), z.iso.datetime({ offset: true })]).optional(),
    priority: z.number().min(0).max(1).optional(),
    changeFrequency: z
      .enum(['always', 'hourly', 'daily', 'weekly', 'monthly', 'yearly', 'never'])
      .optional(),
  }),
);

/** Every URL of a site that is for search engines, in an order that edits do not change. */
export async function entriesOf(visit: Visit): Promise<Entry[]> {
  const { tree, settings, state } = visit;
  visit.tags.add(tagOf.anyChange(tree));
  const first = await visit.reader(settings.locales[0]).readAll(state.nodes);
  const views = settings.locales.map((locale) => first.in(locale, visit.clearance(tree, locale)));

  const entries: Entry[] = [];
  for (const [n, id] of [...first.outlines.keys()].sort().entries()) {
    if (n % SLICE === SLICE - 1) await setImmediate();
    const nodes = views.map((view) => view.node(id)).filter(isForSitemap);
    const alternates =
      nodes.length > 1
        ? nodes.map(({ locale, path }) => ({ locale, url: urlInLocale(visit, path ?? '', locale) }))
        : undefined;
    for (const node of nodes) {
      entries.push({
        url: urlInLocale(visit, node.path ?? '', node.locale),
        lastModified: node.modifiedAt ?? undefined,
        priority: node.fact('seo.priority') as number | undefined,
        changeFrequency: node.fact('seo.changeFrequency') as string | undefined,
        alternates,
      });
    }
  }
  return entries.concat(await projectEntriesOf(visit));
}

/** A link, an alias and a stand-in show what has a URL elsewhere. */
function isForSitemap(node: LiveNode | null): node is LiveNode {
  if (!node?.path || node.locale !== node.view.locale) return false;
  if (node.type === 'link' || node.type === 'alias') return false;
  return !['seo.noIndex', 'seo.hideInSitemap', 'noIndex'].some((name) => node.fact(name) === true);
}

async function projectEntriesOf(visit: Visit): Promise<Entry[]> {
  const providers = Object.entries(visit.grounds.project.extensions.sitemap);
  const all = visit.settings.locales.flatMap((locale) => {
    const { hooks } = new Items(visit, locale);
    return providers.map(([name, provide]) =>
      hooks.attempt(`sitemap "${name}"`, async () =>
        parseInput(ofProject, await provide(hooks.reading)),
      ),
    );
  });
  // Code that does not look at the locale gives the same URLs for each.
  const entries = (await Promise.all(all)).flatMap((each) => each ?? []);
  return [...new Map(entries.map((entry) => [entry.url, entry])).values()];
}

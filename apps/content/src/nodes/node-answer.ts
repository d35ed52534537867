import { type NodeAnswer, childUrl, homeUrl, localeChain } from '#contracts';
import { type Exceptions, countViewable, exceptionsUnder } from '../rights/viewable-children.js';
import type { NodeDoc } from '../store/documents.js';
import type { TreeSnapshot } from '../store/tree-snapshot.js';
import { hashOf } from './edit-hash.js';

/** A node as editors see it: its working copy in one locale. A list brings the exceptions of all its rows. */
export async function answerOf(
  tree: TreeSnapshot,
  node: NodeDoc,
  locale: string,
  known?: Map<string, Exceptions>,
): Promise<NodeAnswer> {
  const exceptions = known ?? (await exceptionsUnder(tree, [node], locale));
  const translation = node.translations[locale];
  const ancestorIds = (await tree.ancestorsOf(node)).map(({ _id }) => _id);
  const lineage = [node._id, ...ancestorIds];
  const named = [locale, ...tree.tree.settings.locales].find(
    (at) => node.translations[at] && tree.rights.can('view', lineage, at),
  );
  return {
    id: node._id,
    _hash: hashOf(node),
    parentId: node.parentId,
    ancestorIds: ancestorIds.reverse(),
    permissions: tree.rights.maskAt(lineage, locale),
    label: node.translations[named ?? '']?.working.title ?? node.key ?? node.type,
    type: node.type,
    reachable: node.reachable,
    key: node.key ?? null,
    visible: node.visible,
    tags: node.tags,
    attributes: node.attributes,
    childrenCount: countViewable(node, exceptions.get(node._id)),
    createdAt: node.createdAt,
    locale,
    availableLocales: tree.tree.settings.locales.filter((at) => at in node.translations),
    status: translation?.status ?? null,
    hasLiveVersion: Boolean(translation?.live),
    version: translation?.version ?? null,
    publishAt: translation?.publishAt ?? null,
    unpublishAt: translation?.unpublishAt ?? null,
    scheduleError: translation?.scheduleError ?? null,
    title: translation?.working.title ?? null,
    slug: translation?.working.slug ?? null,
    fields: translation?.working.fields ?? {},
    url: await urlOf(tree, node, locale),
    publishedAt: translation?.publishedAt ?? null,
    changedAt: translation?.changedAt ?? null,
    changedBy: translation?.changedBy ?? null,
  };
}

export async function urlOf(
  tree: TreeSnapshot,
  node: NodeDoc,
  locale: string,
): Promise<string | null> {
  const { kind, fallbacks } = tree.tree.settings;
  if (kind !== 'site' || !node.reachable) return null;
  const belowRoot = [node, ...(await tree.ancestorsOf(node))].reverse().slice(1);
  let url = homeUrl(tree.tree.settings, locale);
  for (const { urlSlugs } of belowRoot) {
    const slug = localeChain(fallbacks, locale)
      .map((at) => urlSlugs[at])
      .find(Boolean);
    if (slug === undefined) return null;
    url = childUrl(url, slug);
  }
  return url;
}

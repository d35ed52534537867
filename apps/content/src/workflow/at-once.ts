import { Problem, appliesAtOnce } from '#contracts';
import { saySame } from '../fields/shared-fields.js';
import type { NodeDoc } from '../store/documents.js';
import type { TreeEdit } from '../store/tree-edit.js';

const OF_DRAFTS = ['review', 'reject', 'unpublish', 'archive', 'unarchive', 'schedule'];

/** Media, redirects and audiences have no drafts: whatever is stored of them is live. */
export function appliedAtOnce(
  { tree, now }: TreeEdit,
  before: NodeDoc | null,
  after: NodeDoc,
  action: string,
): NodeDoc {
  if (!appliesAtOnce(tree._id)) return after;
  if (OF_DRAFTS.includes(action)) {
    const detail = `Changes in "${tree._id}" apply at once, so there is nothing to ${action}. Delete what visitors should not get.`;
    throw new Problem(409, 'transition-not-allowed', detail);
  }
  const translations = { ...after.translations };
  // The other locales fall back on the first, which must therefore have every node.
  const [first = ''] = tree.settings.locales;
  const [any] = Object.values(translations);
  if (any) translations[first] ??= { ...any, working: { ...any.working, slug: after._id } };

  for (const [locale, translation] of Object.entries(translations)) {
    const { publishedAt } = translation;
    // A new translation starts from what has stood in for it.
    const standIn =
      before && !before.translations[locale]
        ? before.translations[first]?.working.fields
        : undefined;
    const working = {
      ...translation.working,
      fields: { ...standIn, ...translation.working.fields },
    };
    const was = before?.translations[locale]?.live;
    const live = was && saySame(was, working) ? { ...was } : working;
    translations[locale] = {
      ...translation,
      working,
      status: 'published',
      live,
      publishedAt: publishedAt ?? now,
    };
  }
  return { ...after, translations };
}

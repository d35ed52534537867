import { saySame } from '../fields/shared-fields.js';
import { changesShared } from '../rights/on-node.js';
import type { NodeDoc } from '../store/documents.js';

/** Whether a change concerns more of a node than its drafts. Its ancestors may hide it all the same. */
export function affectsLive(before: NodeDoc | null, after: NodeDoc, action: string): boolean {
  // Those below the top of a copy are hidden by it, and that is a draft.
  if (action === 'copy' && !before) return false;
  const liveIn = (
    node: NodeDoc | null,
    locale: string,
  ): NodeDoc['translations'][string]['live'] | undefined =>
    node?.deletedAt ? null : node?.translations[locale]?.live;
  return Object.keys(after.translations).some((locale) => {
    const [was, is] = [liveIn(before, locale), liveIn(after, locale)];
    if (!before || !was || !is) return Boolean(was ?? is);
    const isMoved = before.parentId !== after.parentId || before.position !== after.position;
    return action === 'publish' || isMoved || changesShared(before, after) || !saySame(was, is);
  });
}

import { isDeepStrictEqual } from 'node:util';
import type { Permission } from '#contracts';
import { saySame } from '../fields/shared-fields.js';
import type { NodeDoc, Place } from '../store/documents.js';
import type { TreeSnapshot } from '../store/tree-snapshot.js';

/** These are checked for their whole branch before they come to `put`. */
const ON_BRANCHES = ['move', 'copy', 'delete', 'undelete', 'remove'];

/** The tree's locales that the node is translated into, or all if that is none of them. */
export function localesOf({ tree }: TreeSnapshot, { urlSlugs }: Place): string[] {
  const own = tree.settings.locales.filter((locale) => locale in urlSlugs);
  return own.length > 0 ? own : tree.settings.locales;
}

/** The node's ancestors must be loaded. What the locales share takes the permission in each. */
export function requireOn(
  tree: TreeSnapshot,
  node: Place,
  permission: Permission,
  locales: readonly string[] = localesOf(tree, node),
): void {
  if (!tree.rights.areUnlimited) tree.rights.require(permission, tree.lineageOf(node), locales);
}

export function can(
  tree: TreeSnapshot,
  node: Place,
  permission: Permission,
  locale: string,
): boolean {
  return tree.rights.areUnlimited || tree.rights.can(permission, tree.lineageOf(node), locale);
}

/** These have no working copy: on a live node visitors get them at once. */
export function changesShared(before: NodeDoc, after: NodeDoc): boolean {
  const members = ['key', 'visible', 'tags', 'attributes'] as const;
  return members.some((name) => !isDeepStrictEqual(before[name], after[name]));
}

/** Goes by what has changed, since a save in one locale can reach the others and what is live. */
export function requireMayChange(
  tree: TreeSnapshot,
  before: NodeDoc | null,
  after: NodeDoc,
  action: string,
): void {
  if (tree.rights.areUnlimited || ON_BRANCHES.includes(action)) return;
  const sharedChanged = before !== null && changesShared(before, after);
  const retyped = before !== null && before.type !== after.type;

  for (const locale of tree.tree.settings.locales) {
    const [old, next] = [before?.translations[locale], after.translations[locale]];
    if (!next) continue;
    if (sharedChanged || retyped || !old || !saySame(old.working, next.working))
      requireOn(tree, after, before ? 'edit' : 'add', [locale]);
    if (next.live && (sharedChanged || !old?.live || !saySame(old.live, next.live)))
      requireOn(tree, after, 'live', [locale]);
  }
}

/** A schedule publishes whatever is the working copy by then, which nobody may slip in unapproved. */
export function withoutUnapprovedSchedules(
  tree: TreeSnapshot,
  before: NodeDoc,
  after: NodeDoc,
): NodeDoc {
  const translations = { ...after.translations };
  for (const [locale, next] of Object.entries(translations)) {
    const old = before.translations[locale];
    if (!old || !next.publishAt || can(tree, after, 'live', locale)) continue;
    if (saySame(old.working, next.working) && !changesShared(before, after)) continue;
    const scheduleError = `Cancelled, since ${tree.principal.name} edited it and may not publish.`;
    translations[locale] = { ...next, publishAt: null, scheduleError };
  }
  return { ...after, translations };
}

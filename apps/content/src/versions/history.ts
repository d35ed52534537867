import { saySame } from '../fields/shared-fields.js';
import type { NodeDoc, TranslationDoc, VersionDoc } from '../store/documents.js';

/** The ids of the versions of a tree, a node or a translation. */
export function versionsOf(...path: string[]): { _id: { $gt: string; $lt: string } } {
  const prefix = path.join('/');
  return { _id: { $gt: `${prefix}/`, $lt: `${prefix}0` } };
}

export function versionId(node: NodeDoc, locale: string, number: number): string {
  return `${node.rootId}/${node._id}/${locale}/${String(number).padStart(9, '0')}`;
}

export function workingVersion(
  node: NodeDoc,
  locale: string,
  translation: TranslationDoc,
): VersionDoc {
  const {
    version: number,
    changedAt,
    changedBy,
    versionPublishedAt: publishedAt,
    working,
  } = translation;
  return {
    _id: versionId(node, locale, number),
    number,
    changedAt,
    changedBy,
    publishedAt,
    content: working,
  };
}

/**
 * Numbers each working copy that has changed, and hands back those that it replaces. A version is
 * stored apart only then, so a node that was never edited costs none.
 */
export function withHistory(
  before: NodeDoc | null,
  after: NodeDoc,
  { now, actor, isImport }: { now: string; actor: string; isImport: boolean },
): { node: NodeDoc; replaced: VersionDoc[] } {
  const replaced: VersionDoc[] = [];
  const translations: Record<string, TranslationDoc> = {};
  for (const [locale, changed] of Object.entries(after.translations)) {
    const old = before?.translations[locale];
    const translation = { ...changed };
    if (!old || !saySame(old.working, changed.working)) {
      if (old) replaced.push(workingVersion(after, locale, old));
      const version = (old?.version ?? 0) + 1;
      Object.assign(translation, {
        version,
        versionPublishedAt: null,
        changedAt: now,
        changedBy: actor,
      });
      translation.editedAt = after.edits;
      // What an import does to another's draft, such as giving it a free slug, does not make it its own.
      translation.imported = isImport && (!old || old.imported || old.status === 'published');
    }
    // An import may bring the time along.
    const isDated = isImport && changed.modifiedAt !== old?.modifiedAt;
    if (changed.live && !isDated && !(old?.live && saySame(old.live, changed.live)))
      translation.modifiedAt = now;
    if (!changed.live) translation.liveVersion = null;
    else if (changed.live === changed.working) {
      Object.assign(translation, { liveVersion: translation.version, versionPublishedAt: now });
    }
    translations[locale] = translation;
  }
  return { node: { ...after, translations }, replaced };
}

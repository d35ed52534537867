import { isDeepStrictEqual } from 'node:util';
import type { PortableNode, PortableTranslation, PortableVersion, Version } from '#contracts';
import type { NodeDoc, TranslationDoc } from '../store/documents.js';

export function toPortable(tree: string, node: NodeDoc, locales: string[]): PortableNode {
  const { _id: id, parentId, key = null, type, visible, tags, attributes, createdAt } = node;
  const translations = Object.entries(node.translations)
    .filter(([locale]) => locales.includes(locale) || !locales.some((at) => node.translations[at]))
    .map(([locale, translation]) => [locale, translationOf(translation)] as const);
  const shared = { type, visible, tags, attributes, createdAt };
  return {
    kind: 'node',
    tree,
    id,
    parentId,
    key,
    ...shared,
    translations: Object.fromEntries(translations),
  };
}

function translationOf(doc: TranslationDoc): PortableTranslation {
  const { status, publishedAt, modifiedAt, publishAt, unpublishAt } = doc;
  const [working, live] = [versionOf(doc.working), doc.live && versionOf(doc.live)];
  const formerUrls = doc.formerUrls.map(({ parentId, slug }) => ({ parentId, slug }));
  const own = isDeepStrictEqual(live, working) ? undefined : live;
  return {
    status,
    working,
    live: own,
    publishedAt,
    modifiedAt,
    publishAt,
    unpublishAt,
    formerUrls,
  };
}

function versionOf({ type, title, slug, fields }: Version): PortableVersion {
  return { type, title, slug, fields };
}

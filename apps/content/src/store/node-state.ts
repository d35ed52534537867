import type { NodeState, TranslationState } from '#contracts';
import type { NodeDoc, TranslationDoc } from './documents.js';

/** A node as events tell it: whole, but without this service's bookkeeping. */
export function stateOf(node: NodeDoc): NodeState {
  const {
    _id: id,
    parentId,
    position,
    type,
    reachable,
    visible,
    tags,
    attributes,
    createdAt,
    deletedAt,
  } = node;
  const translations = Object.fromEntries(
    Object.entries(node.translations).map(([locale, doc]) => [locale, translationOf(doc)]),
  );
  const key = node.key ?? null;
  return {
    id,
    parentId,
    position,
    type,
    reachable,
    key,
    visible,
    tags,
    attributes,
    createdAt,
    deletedAt,
    translations,
  };
}

function translationOf(doc: TranslationDoc): TranslationState {
  const {
    status,
    working,
    live,
    publishedAt,
    modifiedAt,
    publishAt,
    unpublishAt,
    changedAt,
    changedBy,
    formerUrls,
  } = doc;
  return {
    status,
    working,
    live,
    publishedAt,
    modifiedAt,
    publishAt,
    unpublishAt,
    changedAt,
    changedBy,
    formerUrls,
  };
}

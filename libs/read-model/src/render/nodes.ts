import type { Branch, Item, Summary } from '#contracts';
import type { LiveNode } from '../read/tree-view.js';

export function pascalCase(key: string): string {
  return key.replace(/(?:^|[^\p{L}\p{N}]+)(.)/gu, (_, first: string) => first.toUpperCase());
}

export function branchOf({ outline, title, slug, url }: LiveNode): Branch {
  return { id: outline.id, key: outline.key, type: outline.type, title, slug, url };
}

export function summaryOf(node: LiveNode): Summary {
  const iri = `/api/trees/${node.view.tree}/nodes/${node.id}`;
  return { '@id': iri, '@type': pascalCase(node.outline.type), ...branchOf(node) };
}

/** Roadiz's shape, where a type's fields stand beside the node's own members. */
export function itemOf(node: LiveNode): Item {
  const { parentId, key, visible, tags } = node.outline;
  const { fields, attributes } = node.view.bodyOf(node);
  const own: Item = {
    ...summaryOf(node),
    parentId,
    visible,
    tags,
    attributes,
    publishedAt: node.publishedAt,
    metaTitle: node.title,
    noIndex: false,
    node: { nodeName: key ?? node.slug, visible },
    translation: { locale: node.view.locale },
  };
  return { ...own, ...fields, ...own };
}

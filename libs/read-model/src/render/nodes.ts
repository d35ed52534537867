import type { Branch, Summary } from '#contracts';
import type { LiveNode } from '../read/live-node.js';

export function pascalCase(key: string): string {
  return key.replace(/(?:^|[^\p{L}\p{N}]+)(.)/gu, (_, first: string) => first.toUpperCase());
}

export function branchOf({ outline, type, title, slug, url }: LiveNode): Branch {
  return { id: outline.id, key: outline.key, type, title, slug, url };
}

export function summaryOf(node: LiveNode): Summary {
  const iri = `/api/trees/${node.view.tree}/nodes/${node.id}`;
  return { '@id': iri, '@type': pascalCase(node.type), ...branchOf(node) };
}

import type { JsonObject } from '#contracts';
import type { Content } from '#project';
import type { LiveNode } from '#read-model';
import { referenceTo } from '../items/reference.js';
import type { Visit } from '../serving/visit.js';

const nodes = new WeakMap<object, LiveNode>();

/** Project code never gets a `LiveNode`, through which it could reach what the visitor may not see. */
export function contentOf(visit: Visit, node: LiveNode, fieldsOf: () => JsonObject): Content {
  const { id, key, type, title, slug, url } = referenceTo(visit, node);
  const { locale, publishedAt, outline, view } = node;
  let fields: JsonObject | undefined;
  const content = {
    ...{ id, tree: view.tree, key, type, title, slug, url, locale, publishedAt },
    parentId: outline.parentId,
    // Both are part of the body, and reading it is what tags the answer with it.
    get tags() {
      view.bodyOf(node);
      return [...outline.tags];
    },
    get fields() {
      return (fields ??= fieldsOf());
    },
  };
  nodes.set(content, node);
  return content;
}

export function nodeBehind(value: unknown): LiveNode | undefined {
  return typeof value === 'object' && value !== null ? nodes.get(value) : undefined;
}

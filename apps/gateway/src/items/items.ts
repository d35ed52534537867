import type { Item, JsonObject } from '#contracts';
import { type LiveNode, pascalCase, summaryOf } from '#read-model';
import { publicFields } from '#schema';
import type { Visit } from '../delivery/visit.js';

type UrlOf = (id: string, tree: string | undefined) => string | null;

/** Turns nodes into items. Links in their text are by id, and get their present URLs here. */
export async function withItems<Result>(
  visit: Visit,
  locale: string,
  render: (itemOf: (node: LiveNode) => Item) => Result,
): Promise<Result> {
  // The first pass finds out which links there are. Most pages have none, and need no second.
  const wanted = new Map<string, Set<string>>();
  const note: UrlOf = (id, tree) => {
    if (tree !== undefined) wanted.set(tree, (wanted.get(tree) ?? new Set<string>()).add(id));
    return null;
  };
  const unlinked = render((node) => itemOf(visit, node, note));
  if (wanted.size === 0) return unlinked;

  const urls = new Map<string, string | null>();
  for (const [tree, ids] of wanted) {
    const reader = await visit.readerOf(tree, locale);
    const found = reader ? (await reader.read({ refs: [...ids] })).found : [];
    for (const node of found)
      urls.set(node.id, tree === visit.tree ? node.url : urlFromOutside(node));
  }
  return render((node) => itemOf(visit, node, (id) => urls.get(id) ?? null));
}

function urlFromOutside({ url, view }: LiveNode): string | null {
  if (!url?.startsWith('/')) return url;
  const [host] = view.settings.hosts;
  return host ? `//${host}${url}` : `${url}?site=${view.tree}`;
}

/** An alias can be under a realm that its original is not, and the other way round. */
export function hidesBlocks(node: LiveNode): boolean {
  return node.sight.hidingBlocks || (node.original?.sight.hidingBlocks ?? false);
}

/** The fields that its type declares, and that are for visitors. */
export function fieldsOf(
  visit: Visit,
  node: LiveNode,
  urlOf: UrlOf = () => null,
  hidingBlocks = node.sight.hidingBlocks,
): JsonObject {
  const { tree, settings } = node.view;
  const type = visit.schema.typeIn({ key: tree, kind: settings.kind }, node.type);
  const { fields, references, checkedAs } = node.view.bodyOf(node);
  if (!type) return {};
  const hidden = hidingBlocks ? type.properties.filter((each) => each.type === 'block') : [];
  const shown = { ...fields, ...Object.fromEntries(hidden.map(({ name }) => [name, []])) };
  return publicFields(type, shown, (id) => urlOf(id, references[id]), checkedAs);
}

/** Roadiz's shape, where a type's fields stand beside the node's own members. */
function itemOf(visit: Visit, node: LiveNode, urlOf: UrlOf): Item {
  const { parentId, key, visible, tags } = node.outline;
  const { original } = node;
  const own: Item = {
    ...summaryOf(node),
    ...(original &&
      original !== node && { '@type': pascalCase(original.type), aliasOf: summaryOf(original) }),
    parentId,
    visible,
    tags,
    attributes: node.view.bodyOf(node).attributes,
    publishedAt: node.publishedAt,
    metaTitle: node.title,
    noIndex: false,
    node: { nodeName: key ?? node.slug, visible },
    translation: { locale: node.locale },
  };
  const hiding = hidesBlocks(node);
  const fields =
    original && original.type !== 'link' ? fieldsOf(visit, original, urlOf, hiding) : {};
  // A property named like one of the node's own members is only found under `fields`.
  const shadowed = Object.entries(fields).filter(([name]) => name in own);
  return {
    ...own,
    ...fields,
    ...own,
    ...(shadowed.length > 0 && { fields: Object.fromEntries(shadowed) }),
  };
}

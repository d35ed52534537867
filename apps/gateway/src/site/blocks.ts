import type { JsonObject } from '#contracts';
import { HookFailed, objectIn } from '#delivery';
import type { FieldSet } from '#schema';
import { placeOf } from './navigation.js';
import type { View } from './view.js';

const NOT_CONTENT =
  /^(seo|display|password|resource_locator|route|page_tree_route|target_group_selection|segment_select)$/;

/** The types of embedded blocks, which only the field that holds them knows. */
const typesOfEmbedded = new WeakMap<object, FieldSet>();

/** Takes a walker, an item, an embedded block, or any hash with a `type`. One that fails is left out. */
export async function renderBlock(view: View, given: unknown, level = 2): Promise<string> {
  const block = objectIn(given);
  const isWalker = typeof block.item === 'object' && block.type === undefined;
  const item = isWalker ? objectIn(block.item) : block;
  const type = String(item.type);
  const template = view.template(`blocks/${type}.html.twig`, 'blocks/base.html.twig');
  if (!given || !template) return '';
  try {
    const place = placeOf(view, item);
    // An article in a feed is no page here, so its type's controller is not asked.
    const isBlock = place && item.url === undefined;
    const controlled = isBlock
      ? await view.controlled(type, () => view.items.loader.node(...place, 'body'))
      : {};
    const typeOfItem = typeOf(view, item);
    const hasTitle =
      Boolean(item.title) &&
      ![type, ...Object.values(typeOfItem?.title ?? {})].includes(String(item.title));
    const children = isWalker ? (block.children ?? []) : [];
    const heading = hasTitle ? item.title : null;
    return await view.render(template, {
      item,
      children,
      heading,
      level: Math.min(Math.max(Math.floor(level) || 2, 1), 6),
      ...controlled,
    });
  } catch (error) {
    if (!(error instanceof HookFailed)) throw error;
    return '';
  }
}

function typeOf(view: View, item: JsonObject): FieldSet | undefined {
  const [key = view.visit.tree] = placeOf(view, item) ?? [];
  const kind = view.visit.kindOf(key) ?? 'site';
  const type = (item.aliasOf as JsonObject | undefined)?.type ?? item.type;
  return (
    typesOfEmbedded.get(item) ??
    view.visit.grounds.project.schema.typeIn({ key, kind }, String(type))
  );
}

/** The filled fields of an item, in the order of its type, so that a template can show any. */
export function fieldsOf(view: View, given: unknown): JsonObject[] {
  const item = objectIn(given);
  const [language = ''] = view.locale.split(/[-_]/);
  return (typeOf(view, item)?.properties ?? []).flatMap(({ name, type, title, blocks, rules }) => {
    const isEmbedded = !('@id' in item);
    const value =
      objectIn(item.fields)[name] ?? (name === 'title' && !isEmbedded ? undefined : item[name]);
    const isEmpty =
      value === undefined ||
      value === null ||
      value === '' ||
      (Array.isArray(value) && value.length === 0);
    if (
      isEmpty ||
      NOT_CONTENT.test(type) ||
      name === 'navContexts' ||
      (isEmbedded && name === 'title')
    )
      return [];
    for (const block of blocks && Array.isArray(value) ? (value as JsonObject[]) : []) {
      const inner = blocks?.types.get(String(block.type));
      if (inner) typesOfEmbedded.set(block, inner);
    }
    const label = title[view.locale] ?? title[language] ?? Object.values(title)[0] ?? name;
    return [
      { name, type: rules.selects ? 'selection' : type, label, value, values: [value].flat() },
    ];
  });
}

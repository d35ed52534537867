import { type JsonObject, MEDIA_TREE, type MediaDocument, nodeId } from '#contracts';
import type { LiveNode } from '#read-model';
import type { Property } from '#schema';
import type { Items } from './items.js';
import { referenceTo, urlFrom } from './reference.js';
import { smartContent } from './smart-content.js';

/** A field's value, and what it takes to turn the ids in it into what they stand for. */
export interface Slot {
  items: Items;
  owner: LiveNode;
  /** The tree of each node that the owner's fields refer to. */
  trees: Record<string, string>;
  /** That of the owner. */
  depth: number;
  property: Property;
  /** It may have any shape, if the property has had another type. */
  value: unknown;
}

type Resolve = (slot: Slot) => Promise<unknown>;

export const objectIn = (value: unknown): JsonObject =>
  typeof value === 'object' && value !== null && !Array.isArray(value) ? (value as JsonObject) : {};
export const listIn = (value: unknown): unknown[] => (Array.isArray(value) ? value : []);

async function eachOf<Value>(
  values: unknown,
  resolve: (value: unknown) => Promise<Value | null>,
): Promise<Value[]> {
  return (await Promise.all(listIn(values).map(resolve))).filter((each) => each !== null);
}

function load(
  { items, trees }: Slot,
  id: unknown,
  what: 'outline' | 'body',
): Promise<LiveNode | null> {
  const tree = typeof id === 'string' && Object.hasOwn(trees, id) ? trees[id] : undefined;
  return tree ? items.loader.node(tree, id as string, what) : Promise.resolve(null);
}

async function reference(slot: Slot, id: unknown): Promise<unknown> {
  const node = await load(slot, id, slot.depth === 0 ? 'body' : 'outline');
  return node && slot.items.render(node, slot.depth + 1);
}

async function media(
  { items }: Slot,
  id: unknown,
  displayOption?: unknown,
): Promise<MediaDocument | null> {
  const document = await items.document(id);
  return document && typeof displayOption === 'string' ? { ...document, displayOption } : document;
}

async function folder({ items }: Slot, id: unknown): Promise<unknown> {
  const node =
    nodeId.safeParse(id).success && (await items.loader.node(MEDIA_TREE, String(id), 'outline'));
  return node ? referenceTo(items.visit, node) : null;
}

const text: Resolve = async (slot) => {
  const { property, value, items } = slot;
  const ids = new Set<string>();
  property.rules.mapIds?.(value, (id) => (ids.add(id), id));
  const nodes = await eachOf([...ids], (id) => load(slot, id, 'outline'));
  const urls = new Map(nodes.map((node) => [node.id, urlFrom(items.visit, node)]));
  return property.rules.toPublic?.(value, (id) => urls.get(id) ?? null);
};

const link: Resolve = async (slot) => {
  const value = objectIn(slot.value);
  const { provider, href, query, anchor, title } = value as Record<string, string | undefined>;
  const node =
    provider === 'external' || provider === 'media' ? null : await load(slot, href, 'outline');
  const target =
    provider === 'media' ? await media(slot, href) : node && referenceTo(slot.items.visit, node);
  if (provider !== 'external' && !target) return null;
  const base = target ? target.url : String(href);
  const search = query ? `${base?.includes('?') ? '&' : '?'}${query.replace(/^\?/, '')}` : '';
  const url =
    base === null ? null : `${base}${search}${anchor ? `#${anchor.replace(/^#/, '')}` : ''}`;
  return { ...value, title: title || (target?.title ?? null), url };
};

/** What an editor has not overwritten comes from the fields with the search roles, as in Sulu. */
async function teaser(slot: Slot, given: unknown): Promise<unknown> {
  const { id, type, title, description, mediaId } = objectIn(given);
  const [node, chosen] = await Promise.all([load(slot, id, 'body'), media(slot, mediaId)]);
  if (!node) return null;
  const [own, item] = await Promise.all([
    slot.items.teaserOf(node),
    slot.items.render(node, slot.depth + 1),
  ]);
  const html = (description as string | null) || own.description;
  return {
    ...{ id, type, title: title || node.title, url: urlFrom(slot.items.visit, node) },
    ...{ description: html && slot.items.asMarkup(html), media: chosen ?? own.image, item },
  };
}

const BY_TYPE: Record<string, Resolve | undefined> = {
  link,
  smart_content: smartContent,
  media_selection: (slot) => {
    const { ids, displayOption } = objectIn(slot.value);
    return eachOf(ids, (id) => media(slot, id, displayOption));
  },
  single_media_selection: (slot) => {
    const { id, displayOption } = objectIn(slot.value);
    return media(slot, id, displayOption);
  },
  collection_selection: (slot) => eachOf(slot.value, (id) => folder(slot, id)),
  single_collection_selection: (slot) => folder(slot, slot.value),
  contact_account_selection: (slot) =>
    eachOf(slot.value, (each) => reference(slot, String(each).slice(1))),
  tag_selection: (slot) =>
    eachOf(slot.value, async (tag) =>
      nodeId.safeParse(tag).success ? ((await load(slot, tag, 'outline'))?.title ?? null) : tag,
    ),
  teaser_selection: async (slot) => {
    const { presentAs = null, items } = objectIn(slot.value);
    return { presentAs, items: await eachOf(items, (each) => teaser(slot, each)) };
  },
  image_map: withImage,
  seo: withImage,
};

async function withImage(slot: Slot): Promise<unknown> {
  const { imageId, ...rest } = objectIn(slot.value);
  return { ...rest, image: await media(slot, imageId) };
}

const selection: Resolve = (slot) =>
  slot.property.rules.selects?.multiple
    ? eachOf(slot.value, (id) => reference(slot, id))
    : reference(slot, slot.value);

/** Undefined for a value that goes to visitors as it is. */
export function resolverOf({ type, rules }: Property, value: unknown): Resolve | undefined {
  if (rules.selects) return selection;
  if (type === 'text_editor' || type === 'markdown')
    return String(value).includes('node:') ? text : undefined;
  return Object.hasOwn(BY_TYPE, type) ? BY_TYPE[type] : undefined;
}

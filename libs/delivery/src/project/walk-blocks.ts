import type { JsonObject } from '#contracts';
import { type Definition, type WalkerGroup, type Walker, serializeWalker, walk } from '#hierarchy';
import type { Content, Reading, Walked, WalkerDefinition } from '#project';
import type { LiveNode } from '#read-model';
import type { Items } from '../items/items.js';
import { hidesBlocks } from '../items/shown-fields.js';
import { nodeBehind } from './contents.js';
import { HookFailed } from './hooks.js';

/** As deep as WordPress threads its comments. */
export const BLOCK_DEPTH = 10;

const USUAL: readonly WalkerGroup[] = ['children', 'childrenCount', 'level'];

type OwnBlocks = (item: Walked) => Content[] | Promise<Content[]>;

interface Walking {
  groups?: readonly WalkerGroup[];
  /** Without the project's definitions, for an answer that is about many pages. */
  plain?: boolean;
}

/** A page's blocks as walkers. The page must have been read with its blocks. */
export async function walkBlocks(
  items: Items,
  page: LiveNode,
  { groups = USUAL, plain }: Walking = {},
): Promise<JsonObject[]> {
  const top = page.original;
  if (!top || hidesBlocks(page)) return [];
  const { hooks } = items;
  const walkers = plain ? {} : items.visit.grounds.project.extensions.walkers;
  if (top.blocks.length === 0 && Object.keys(walkers).length === 0) return [];

  // The page's own blocks are rendered as they are met, so their references load with the feeds.
  const rendering = new Map<Walked, Promise<unknown>>();
  const render = (item: Walked): Promise<unknown> => {
    const node = nodeBehind(item);
    const depth = node?.outline.role === 'block' || node === top ? 0 : 1;
    const shown =
      rendering.get(item) ??
      (node
        ? items.render(node, depth)
        : hooks.attempt('walker', () => hooks.sendable(item, depth)));
    rendering.set(item, shown);
    shown.catch(() => undefined);
    return shown;
  };
  const ownBlocks: OwnBlocks = (item) => {
    const node = nodeBehind(item);
    const isFetched = node?.page.id === top.id && node.view === top.view;
    // A block that a definition has taken from another page.
    if (!isFetched && node?.outline.role === 'block') return hooks.reading.blocks(item as Content);
    const blocks = isFetched ? node.blocks : [];
    const contents = blocks.map((block) => hooks.content(block));
    for (const content of contents) void render(content);
    return contents;
  };

  const guarded = Object.entries(walkers).map(
    ([type, given]) => [type, guard(items, type, given, ownBlocks)] as const,
  );
  const root = await walk<Walked, Reading>(hooks.content(top), {
    typeOf: ({ type }) => String(type),
    idOf: (item) => nodeBehind(item)?.id ?? item,
    definitions: { '*': ownBlocks, ...Object.fromEntries(guarded) },
    context: hooks.reading,
    maxLevel: BLOCK_DEPTH,
    onError: (error) => {
      if (!(error instanceof HookFailed)) throw error;
    },
  });

  const all = groups.includes('parent') ? [root] : [...root.children];
  for (const walker of all) for (const child of walker.children) all.push(child);
  const shown = new Map(
    await Promise.all(all.map(async ({ item }) => [item, await render(item)] as const)),
  );
  const isSound = ({ item }: Walker<Walked>): boolean =>
    Boolean(shown.get(item)) && !hooks.failedOn.has(nodeBehind(item)?.id ?? '');
  for (const walker of [root, ...all]) walker.children = walker.children.filter(isSound);
  if (groups.includes('metadata')) {
    for (const { metadata } of all)
      Object.assign(
        metadata,
        (await hooks.attempt('walker', () => hooks.sendable(metadata, 1))) ?? blanked(metadata),
      );
  }

  const members = ({ item }: Walker<Walked>): object => ({
    '@id': `${(shown.get(item) as { '@id'?: string })['@id'] ?? ''}#walker`,
    '@type': 'BlockWalker',
  });
  return root.children.map((walker) => ({
    ...serializeWalker(walker, { item: (item) => shown.get(item), groups, members }),
  }));
}

function blanked(metadata: JsonObject): JsonObject {
  return Object.fromEntries(Object.keys(metadata).map((name) => [name, undefined]));
}

/** The project's definition, with a time limit on each call, and its answers checked within that. */
function guard(
  { hooks }: Items,
  type: string,
  given: WalkerDefinition,
  ownBlocks: OwnBlocks,
): Definition<Walked, Reading> {
  const { children, childrenOfAll, count, stop } =
    typeof given === 'function'
      ? ({ children: given } as Exclude<WalkerDefinition, typeof given>)
      : given;
  const name = `walker definition "${type}"`;
  const checked = (list: readonly (Walked | null)[]): Walked[] => {
    if (!Array.isArray(list)) throw new TypeError('It must give a list of children.');
    // What `find` has not found.
    return (list as (Walked | null)[]).filter(
      (item): item is Walked => typeof item === 'object' && item !== null,
    );
  };
  return {
    stop,
    children: children
      ? (item, reading, walker) =>
          hooks.run(name, async () => checked(await children(item as Content, reading, walker)))
      : ownBlocks,
    childrenOfAll:
      childrenOfAll &&
      ((all, reading) =>
        hooks.run(name, async () => {
          const lists = await childrenOfAll(all as Content[], reading);
          if (lists.length !== all.length)
            throw new TypeError('It must give a list for each item.');
          return lists.map(checked);
        })),
    count:
      count &&
      ((item, reading) =>
        hooks.run(name, async () => Number(await count(item as Content, reading)))),
  };
}

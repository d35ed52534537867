import {
  type ContentQuery,
  INTERNAL_TREES,
  type JsonObject,
  Problem,
  cacheTag,
  contentQuery,
  nodeRef,
  parseInput,
} from '#contracts';
import { isOutage, messageOf, withinTime } from '#platform';
import type { Content, Reading } from '#project';
import type { LiveNode } from '#read-model';
import type { Items } from '../items/items.js';
import { shownFieldsOf } from '../items/shown-fields.js';
import type { Source } from '../reading/lists.js';
import { contentOf, nodeBehind } from './contents.js';

const MAX_NESTING = 32;

export class HookFailed extends Problem {
  constructor(name: string) {
    super(500, 'hook-failed', `The project's ${name} has failed; the log has the cause.`);
  }
}

/** Runs the project's delivery code for one answer. */
export class Hooks {
  /** The ids of the nodes whose serializer has failed. */
  readonly failedOn = new Set<string>();
  private readonly readings = new Map<Source | null, Reading>();

  constructor(private readonly items: Items) {}

  get reading(): Reading {
    return this.readingFor('project');
  }

  /** The node must have its body. */
  content(node: LiveNode): Content {
    const { visit } = this.items;
    return contentOf(visit, node, () => shownFieldsOf(visit, node));
  }

  /**
   * Throws `HookFailed` if the code throws or hangs, after which no cache keeps the answer. An
   * outage of ours is passed on as it is, since the answer would else be wrong and not just short.
   */
  async run<Result>(
    name: string,
    work: () => Result | PromiseLike<Result>,
    ms?: number,
  ): Promise<Result> {
    const { config, logger } = this.items.visit.grounds;
    try {
      return await withinTime(ms ?? config.env.COPPICE_HOOK_TIMEOUT_MS, async () => work());
    } catch (error) {
      if (error instanceof HookFailed || ourOutages.has(error as object)) throw error;
      logger.warn(`The project's ${name} has failed: ${messageOf(error)}`, error);
      this.items.visit.expiresIn(0);
      throw new HookFailed(name);
    }
  }

  /** As `run`, but undefined for a failure. */
  attempt<Result>(
    name: string,
    work: () => Result | PromiseLike<Result>,
  ): Promise<Result | undefined> {
    return this.run(name, work).catch((error: unknown) => {
      if (!(error instanceof HookFailed)) throw error;
      return undefined;
    });
  }

  async serialize(node: LiveNode, depth: number): Promise<JsonObject | undefined> {
    const { serializers } = this.items.visit.grounds.project.extensions;
    const keys = ['*', node.original?.type ?? node.type].filter((key) =>
      Object.hasOwn(serializers, key),
    );
    if (keys.length === 0) return undefined;
    const parts = keys.map(async (key) => {
      const added = await this.attempt(`serializer "${key}"`, async () =>
        this.sendable(
          (await serializers[key]?.(this.content(node), this.reading)) ?? {},
          depth + 1,
        ),
      );
      if (added === undefined) this.failedOn.add(node.id);
      return added;
    });
    return Object.assign({}, ...(await Promise.all(parts))) as JsonObject;
  }

  async amend(asked: ContentQuery & { tree: string }, source: Source): Promise<ContentQuery> {
    let query = asked;
    for (const hook of this.items.visit.grounds.project.extensions.queryHooks) {
      query = await this.run('query hook', async () => {
        const copy = structuredClone(query);
        const amended = (await hook(copy, this.readingFor(null), source)) ?? copy;
        return { ...query, ...parseInput(contentQuery, amended) };
      });
    }
    return query;
  }

  /** What project code has returned, as JSON, with each `Content` in it as an item. */
  async sendable(value: unknown, depth: number, nesting = 0): Promise<unknown> {
    const node = nodeBehind(value);
    if (node) return ours(this.items.render(node, depth));
    if (typeof value === 'bigint') throw new TypeError('JSON has no BigInt.');
    if (typeof value !== 'object' || value === null) return value;
    if (nesting > MAX_NESTING)
      throw new TypeError('The value holds itself, or is nested too deeply.');
    const below = (member: unknown): Promise<unknown> => this.sendable(member, depth, nesting + 1);
    if (value instanceof Promise) return below(await value);
    if ('toJSON' in value) return JSON.parse(JSON.stringify(value)) as unknown;
    if (Array.isArray(value)) return Promise.all(value.map(below));
    const members = Object.entries(value).map(async ([name, member]) => [
      name,
      await below(member),
    ]);
    return Object.fromEntries(await Promise.all(members)) as unknown;
  }

  /** With no source its lists pass no query hook, as a hook's own must not. */
  private readingFor(source: Source | null): Reading {
    const reading = this.readings.get(source) ?? this.newReading(source);
    this.readings.set(source, reading);
    return reading;
  }

  private newReading(source: Source | null): Reading {
    const { items } = this;
    const { visit, loader, lists, locale, page } = items;
    const contents = (nodes: LiveNode[] | null = []): Content[] =>
      (nodes ?? []).map((node) => this.content(node));
    const list = (query: ContentQuery, withTotal: boolean): ReturnType<typeof lists.read> =>
      lists.read(parseInput(contentQuery, query), source, withTotal);
    const reads: Omit<
      Reading,
      'tree' | 'locale' | 'page' | 'group' | 'variant' | 'tag' | 'expiresIn'
    > = {
      find: async (ref, tree = visit.tree) => {
        // A field that is empty is an ordinary reason to find nothing.
        if (!nodeRef.safeParse(ref).success || INTERNAL_TREES.includes(tree)) return null;
        const node = await loader.node(tree, ref, 'body');
        return node && this.content(node);
      },
      list: async (query) => contents((await list(query, false)).nodes),
      count: async (query) => (await list({ ...query, limit: 0 }, true)).total ?? 0,
      children: async ({ tree, id }) =>
        contents((await loader.node(tree, id, 'children'))?.children),
      blocks: async ({ tree, id }) => {
        const node = await loader.node(tree, id, 'blocks');
        return node?.sight.hidingBlocks ? [] : contents(node?.original?.blocks);
      },
      media: (id) => items.document(id),
      settings: async () =>
        Object.assign(
          {},
          ...(await items.settingsNodes()).map((node) => shownFieldsOf(visit, node)),
        ) as JsonObject,
    };
    const marked = Object.entries(reads).map(([name, read]) => [
      name,
      (...args: unknown[]) => ours((read as (...args: unknown[]) => Promise<unknown>)(...args)),
    ]);
    return {
      ...(Object.fromEntries(marked) as typeof reads),
      tree: visit.tree,
      locale,
      page: page && this.content(page),
      group: () => visit.audience.group,
      variant: (test) => new Map(Object.entries(visit.audience.variants)).get(test),
      tag: (tag) => visit.tags.own(parseInput(cacheTag, tag, 'tag')),
      expiresIn: (seconds) => visit.expiresIn(seconds),
    };
  }
}

/** The project's own databases fail with the same errors as ours. */
const ourOutages = new WeakSet<object>();

/** Notes an outage as ours, and lets the project await the promise late or never. */
function ours<Value>(promise: Promise<Value>): Promise<Value> {
  promise.catch((error: unknown) => isOutage(error) && ourOutages.add(error as object));
  return promise;
}

import { Walker } from './walker.js';

type Soon<Value> = Value | PromiseLike<Value>;

export type ChildrenOf<Item, Context> = (
  item: Item,
  context: Context,
  walker: Walker<Item>,
) => Soon<readonly Item[]>;

export interface Definition<Item, Context> {
  children?: ChildrenOf<Item, Context>;
  /** In place of `children`: gets all the items that wait at once, and gives the children of each. */
  childrenOfAll?: (items: Item[], context: Context) => Soon<readonly (readonly Item[])[]>;
  /** For where the number of children is not that of those that are walked, as at the last level. */
  count?: (item: Item, context: Context) => Soon<number>;
  /** Its children are leaves, whatever their own type's definition says. */
  stop?: boolean;
}

export interface WalkOptions<Item, Context> {
  typeOf: (item: Item) => string;
  /** By type; `*` is for all others. An item without one is a leaf. */
  definitions: Readonly<Record<string, Definition<Item, Context> | ChildrenOf<Item, Context>>>;
  context: Context;
  /** What makes two items the same. Their identity if left out. */
  idOf?: (item: Item) => unknown;
  maxLevel?: number;
  /** With it, a walker whose definition fails is taken out of its parent, and the walk goes on. */
  onError?: (error: unknown, walker: Walker<Item>) => void;
}

/**
 * Builds the tree below an item. It goes as far as it can without waiting, and then waits for all
 * that is pending at once. So the definitions of a level run in one turn, and `batched` can make
 * one query of their loads.
 */
export async function walk<Item, Context>(
  item: Item,
  options: WalkOptions<Item, Context>,
): Promise<Walker<Item>> {
  const { maxLevel = Infinity, idOf = (each: Item): unknown => each } = options;
  const root = new Walker(item, null, maxLevel, idOf);
  const walking = new Walking(options, idOf, root);
  while (await walking.wave());
  return root;
}

class Walking<Item, Context> {
  private ready: Walker<Item>[];
  private pending: PromiseLike<unknown>[] = [];
  private readonly leaves = new Set<Walker<Item>>();
  /** Only an item that was met before can be its own ancestor, which keeps deep chains linear. */
  private readonly met = new Set<unknown>();

  constructor(
    private readonly options: WalkOptions<Item, Context>,
    private readonly idOf: (item: Item) => unknown,
    root: Walker<Item>,
  ) {
    this.ready = [root];
    this.met.add(idOf(root.item));
  }

  /** False once nothing is left. */
  async wave(): Promise<boolean> {
    const { context } = this.options;
    const together = new Map<Definition<Item, Context>, Walker<Item>[]>();
    // Children that come at once are added to `ready` during the loop.
    for (const walker of this.ready) {
      const definition = this.definitionOf(walker.item);
      if (!definition) continue;
      const { children, childrenOfAll, count } = definition;
      if (count) {
        this.attempt(
          [walker],
          () => count(walker.item, context),
          (n) => (walker.counted = n),
        );
      }
      if (walker.isCycle || walker.level >= walker.maxLevel || this.leaves.has(walker)) continue;
      if (childrenOfAll) {
        if (!together.has(definition)) together.set(definition, []);
        together.get(definition)?.push(walker);
      } else if (children) {
        const ask = (): Soon<readonly Item[]> => children(walker.item, context, walker);
        this.attempt([walker], ask, (items) => this.adopt(walker, items, definition));
      }
    }
    this.ready = [];
    for (const [definition, walkers] of together) this.askForAll(definition, walkers);

    const { pending } = this;
    this.pending = [];
    await Promise.all(pending);
    return this.ready.length > 0;
  }

  private definitionOf(item: Item): Definition<Item, Context> | undefined {
    const { definitions, typeOf } = this.options;
    const type = typeOf(item);
    const found = Object.hasOwn(definitions, type) ? definitions[type] : definitions['*'];
    return typeof found === 'function' ? { children: found } : found;
  }

  private askForAll(definition: Definition<Item, Context>, walkers: Walker<Item>[]): void {
    const items = walkers.map(({ item }) => item);
    const ask = (): Soon<readonly (readonly Item[])[]> =>
      definition.childrenOfAll?.(items, this.options.context) ?? [];
    this.attempt(walkers, ask, (lists) => {
      if (lists.length !== items.length)
        throw new TypeError(`childrenOfAll gave ${lists.length} lists for ${items.length} items.`);
      walkers.forEach((walker, n) => this.adopt(walker, lists[n] ?? [], definition));
    });
  }

  private adopt(parent: Walker<Item>, items: readonly Item[], { stop }: { stop?: boolean }): void {
    if (!Array.isArray(items)) throw new TypeError('A definition must give a list of children.');
    parent.children = (items as Item[]).map((item) => {
      const [child, id] = [new Walker(item, parent, parent.maxLevel, this.idOf), this.idOf(item)];
      for (let at = this.met.has(id) ? child.parent : null; at && !child.isCycle; at = at.parent)
        child.isCycle = this.idOf(at.item) === id;
      this.met.add(id);
      if (stop) this.leaves.add(child);
      return child;
    });
    for (const child of parent.children) this.ready.push(child);
  }

  private attempt<Value>(
    walkers: Walker<Item>[],
    ask: () => Soon<Value>,
    take: (value: Value) => unknown,
  ): void {
    const fail = (error: unknown): void => {
      const { onError } = this.options;
      if (!onError) throw error;
      for (const walker of walkers) {
        const { parent } = walker;
        onError(error, walker);
        if (parent) parent.children = parent.children.filter((other) => other !== walker);
      }
    };
    // Even a failure that comes at once is left to the wave, so that no other goes unhandled.
    const failSoon = (error: unknown): number =>
      this.pending.push(Promise.resolve(error).then(fail));
    try {
      const value = ask();
      if (isPromise(value)) this.pending.push(Promise.resolve(value).then(take).catch(fail));
      else take(value);
    } catch (error) {
      failSoon(error);
    }
  }
}

function isPromise<Value>(value: Soon<Value>): value is PromiseLike<Value> {
  return typeof (value as Partial<PromiseLike<Value>> | null)?.then === 'function';
}

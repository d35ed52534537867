/** One place in a walked tree. The same item can stand in several. */
export class Walker<Item> {
  /** The root is at level 0. */
  readonly level: number;
  readonly root: Walker<Item>;
  children: Walker<Item>[] = [];
  readonly metadata: Record<string, unknown> = {};
  /** Its item is that of an ancestor too, so it was not walked again. */
  isCycle = false;
  /** What a count definition has said. */
  counted: number | undefined;

  constructor(
    readonly item: Item,
    readonly parent: Walker<Item> | null,
    readonly maxLevel: number,
    private readonly idOf: (item: Item) => unknown,
  ) {
    this.level = parent ? parent.level + 1 : 0;
    this.root = parent?.root ?? this;
  }

  get childrenCount(): number {
    return this.counted ?? this.children.length;
  }

  get previous(): Walker<Item> | null {
    return this.sibling(-1);
  }

  get next(): Walker<Item> | null {
    return this.sibling(1);
  }

  /** The walker at an item, here or below; of several, the one nearest to this. */
  find(item: Item): Walker<Item> | null {
    return this.findAll(item)[0] ?? null;
  }

  findAll(item: Item): Walker<Item>[] {
    const id = this.idOf(item);
    const all: Walker<Item>[] = [this];
    for (const walker of all) for (const child of walker.children) all.push(child);
    return all.filter((walker) => this.idOf(walker.item) === id);
  }

  private sibling(step: number): Walker<Item> | null {
    const siblings = this.parent?.children ?? [];
    const at = siblings.indexOf(this);
    return at < 0 ? null : (siblings[at + step] ?? null);
  }
}

import { TAG_OF_EVERYTHING } from '#contracts';
import { tagOf } from './tags.js';

/** With the other headers, that stays under the 4 kB which nginx takes by default. */
export const TAG_BYTES = 3200;

/** Collects a response's tags. When there are too many, a wider tag stands in for them. */
export class ReadTags {
  private readonly fixed: Set<string>;
  private readonly ofShape: Budget;
  private readonly ofBodies: Budget;
  private readonly ofTrees = new Map<string, ReadTags>();

  constructor(private readonly tree: string) {
    this.fixed = new Set([TAG_OF_EVERYTHING, tagOf.tree(tree)]);
    this.ofShape = new Budget(tagOf.shape(tree));
    this.ofBodies = new Budget(tagOf.anyChange(tree));
    this.ofTrees.set(tree, this);
  }

  /** For what the same response reads from any tree. */
  in(tree: string): ReadTags {
    const tags = this.ofTrees.get(tree) ?? new ReadTags(tree);
    this.ofTrees.set(tree, tags);
    return tags;
  }

  /** A tag that no wider one covers. */
  add(tag: string): void {
    this.fixed.add(tag);
  }

  /** Takes a function, so that a large tree does not make tags only to drop them. */
  shape(tag: () => string): void {
    this.ofShape.add(tag);
  }

  body(tag: () => string): void {
    this.ofBodies.add(tag);
  }

  /** Those of the shape alone, to be stored with a nested answer. */
  shapeTags(): string[] {
    return this.ofShape.list();
  }

  /** The largest groups are widened until the rest fits. */
  list(maxBytes = TAG_BYTES): string[] {
    const all = [...this.ofTrees.values()];
    const fixed = all.flatMap((tags) => [...tags.fixed]);
    const budgets = all.flatMap((tags) => [tags.ofShape, tags.ofBodies]);
    let bytes = budgets.reduce((sum, budget) => sum + budget.bytes, fixed.join(' ').length);
    for (const budget of budgets.toSorted((a, b) => b.bytes - a.bytes)) {
      if (bytes > maxBytes) bytes -= budget.widen();
    }
    return [...new Set([...fixed, ...budgets.flatMap((budget) => budget.list())])];
  }

  /** A few that cover all the others. */
  widest(): string[] {
    const all = [...this.ofTrees.values()];
    return [...new Set(all.flatMap((tags) => [...tags.fixed, tagOf.anyChange(tags.tree)]))];
  }
}

class Budget {
  bytes = 0;
  private tags: Set<string> | null = new Set();

  constructor(private readonly wider: string) {}

  add(make: () => string): void {
    if (!this.tags) return;
    const tag = make();
    if (!this.tags.has(tag)) this.bytes += tag.length + 1;
    this.tags.add(tag);
    if (tag === this.wider || this.bytes > TAG_BYTES) this.widen();
  }

  /** Gives the bytes that it saves. */
  widen(): number {
    const { bytes } = this;
    if (bytes > 0) [this.tags, this.bytes] = [null, this.wider.length + 1];
    return bytes - this.bytes;
  }

  list(): string[] {
    return this.tags ? [...this.tags] : [this.wider];
  }
}

import { TAG_OF_EVERYTHING, TAG_OF_PROJECT } from '#contracts';
import { tagOf } from './tags.js';

/** With the other headers, that stays under the 4 kB which nginx takes by default. */
export const TAG_BYTES = 3300;

/** With the longest separator that any proxy needs. */
const sizeOf = (tags: Iterable<string>): number =>
  [...tags].reduce((sum, tag) => sum + tag.length + 2, 0);

/** Collects a response's tags. When there are too many, a wider tag stands in for them. */
export class ReadTags {
  private readonly fixed: Set<string>;
  private readonly ofShape: Budget;
  private readonly ofBodies: Budget;
  private readonly ofProject = new Budget(TAG_OF_PROJECT);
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

  /** One that project code has chosen. */
  own(tag: string): void {
    this.ofProject.add(() => tag);
  }

  /** Those of the shape alone, to be stored with a nested answer. */
  shapeTags(): string[] {
    return this.ofShape.list();
  }

  /** The largest groups are widened until the rest fits. */
  list(maxBytes = TAG_BYTES): string[] {
    const all = [...this.ofTrees.values()];
    const fixed = new Set(all.flatMap((tags) => [...tags.fixed]));
    const budgets = [...all.flatMap((tags) => [tags.ofShape, tags.ofBodies]), this.ofProject];
    let bytes = budgets.reduce((sum, budget) => sum + budget.bytes, sizeOf(fixed));
    for (const budget of budgets.toSorted((a, b) => b.bytes - a.bytes)) {
      if (bytes > maxBytes) bytes -= budget.widen();
    }
    if (bytes > maxBytes) return this.widest(maxBytes);
    return [...new Set([...fixed, ...budgets.flatMap((budget) => budget.list())])];
  }

  /** A few that cover all the others. An answer that has read dozens of trees goes with any change at all. */
  widest(maxBytes = TAG_BYTES): string[] {
    const project = this.ofProject.bytes > 0 ? [TAG_OF_PROJECT] : [];
    const ofTrees = [...this.ofTrees.values()].flatMap((tags) => [
      ...tags.fixed,
      tagOf.anyChange(tags.tree),
    ]);
    const tags = new Set([...ofTrees, ...project]);
    return sizeOf(tags) <= maxBytes ? [...tags] : [...this.fixed, tagOf.anyTree, ...project];
  }
}

class Budget {
  bytes = 0;
  private tags: Set<string> | null = new Set();

  constructor(private readonly wider: string) {}

  add(make: () => string): void {
    if (!this.tags) return;
    const tag = make();
    if (!this.tags.has(tag)) this.bytes += sizeOf([tag]);
    this.tags.add(tag);
    if (tag === this.wider || this.bytes > TAG_BYTES) this.widen();
  }

  /** Gives the bytes that it saves. */
  widen(): number {
    const { bytes } = this;
    if (bytes > 0) [this.tags, this.bytes] = [null, sizeOf([this.wider])];
    return bytes - this.bytes;
  }

  list(): string[] {
    return this.tags ? [...this.tags] : [this.wider];
  }
}

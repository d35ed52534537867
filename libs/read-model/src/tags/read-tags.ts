import { TAG_OF_EVERYTHING } from '#contracts';
import { tagOf } from './tags.js';

/** With both budgets used up, the header is still under 4 kB. */
const BUDGET_BYTES = 1700;

/** Collects a response's tags. When there are too many, a wider tag stands in for them. */
export class ReadTags {
  private readonly fixed: Set<string>;
  private readonly ofShape: Budget;
  private readonly ofBodies: Budget;

  constructor(tree: string) {
    this.fixed = new Set([TAG_OF_EVERYTHING, tagOf.tree(tree)]);
    this.ofShape = new Budget(tagOf.shape(tree));
    this.ofBodies = new Budget(tagOf.anyChange(tree));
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

  toString(): string {
    return [...new Set([...this.fixed, ...this.ofShape.list(), ...this.ofBodies.list()])].join(' ');
  }
}

class Budget {
  private readonly tags = new Set<string>();
  private bytes = 0;

  constructor(private readonly wider: string) {}

  add(make: () => string): void {
    if (this.bytes > BUDGET_BYTES) return;
    const tag = make();
    if (!this.tags.has(tag)) this.bytes += tag.length + 1;
    this.tags.add(tag);
  }

  list(): string[] {
    return this.bytes > BUDGET_BYTES ? [this.wider] : [...this.tags];
  }
}

import type { Catalog, CatalogSnapshot } from './catalog.js';

const TREES_AT_ONCE = 50;

export type CatalogPart = Pick<CatalogSnapshot, 'trees' | 'offsets' | 'announced'>;

/** Goes round the trees of some partitions, and asks Redis about a few of them at each step. */
export class CatalogRound {
  private known: CatalogSnapshot | undefined;
  private position = 0;

  constructor(private readonly catalog: Catalog) {}

  /** Makes the next step one over all trees. */
  forget(): void {
    this.known = undefined;
  }

  async step(partitions: readonly number[]): Promise<CatalogPart> {
    const { known } = this;
    if (!known) return (this.known = await this.catalog.read());
    const all = [...known.trees].filter(([, { partition }]) => partitions.includes(partition));
    if (this.position >= all.length) this.position = 0;
    const trees = new Map(all.slice(this.position, (this.position += TREES_AT_ONCE)));
    const { version, ...now } = await this.catalog.glance(partitions, [...trees.keys()]);
    // A rebuild changes the version, so one loss that is noticed has all trees looked at.
    if (version !== known.version) return (this.known = await this.catalog.read());
    return { trees, ...now };
  }
}

import { generateKeyBetween } from 'fractional-indexing';
import type { NodeDoc } from '../store/documents.js';
import type { TreeEdit } from '../store/tree-edit.js';

/** Finds room among siblings without moving any. Those in the trash keep theirs. */
export class Positions {
  private readonly last = new Map<string, string>();

  constructor(private readonly edit: TreeEdit) {}

  async atEnd(parentId: string): Promise<string> {
    const stored = (): Promise<string | null> | null =>
      this.edit.isNew(parentId) ? null : this.nearest({ parentId }, -1);
    const position = generateKeyBetween(this.last.get(parentId) ?? (await stored()), null);
    this.last.set(parentId, position);
    return position;
  }

  async before({ parentId, position }: NodeDoc): Promise<string> {
    const previous = await this.nearest({ parentId, position: { $lt: position } }, -1);
    return generateKeyBetween(previous, position);
  }

  async after({ parentId, position }: NodeDoc): Promise<string> {
    const next = await this.nearest({ parentId, position: { $gt: position } }, 1);
    return generateKeyBetween(position, next);
  }

  private async nearest(filter: object, direction: 1 | -1): Promise<string | null> {
    const { store, session } = this.edit;
    const options = { session, sort: { position: direction }, projection: { _id: 0, position: 1 } };
    return (await store.nodes.findOne(filter, options))?.position ?? null;
  }
}

import { TreeEdit } from './tree-edit.js';

/** An edit that is checked like any other and never written. It can go on for a million nodes. */
export class Rehearsal extends TreeEdit {
  override tell(): void {}

  override flush(): never {
    throw new Error('A rehearsal cannot be written.');
  }

  /** Drops all but a node and its ancestors. Depth first, no later node needs another. */
  keepOnly(ref: string): void {
    const last = this.places.get(this.idByKey.get(ref) ?? ref);
    if (!last) return;
    const kept = new Set(this.pathOf(last).map(({ _id }) => _id));
    for (const ids of [this.places, this.whole, this.created, this.changed, this.recounted])
      for (const id of ids.keys()) if (!kept.has(id)) ids.delete(id);
    for (const [key, id] of this.idByKey) if (!kept.has(id ?? '')) this.idByKey.delete(key);
    this.versions.length = this.redirects.length = 0;
  }
}

import type { ImportDetails, ImportOutcome } from '#contracts';
import { STEP_BYTES, STEP_NODES } from '../jobs/job-runner.js';
import type { TranslationDoc } from '../store/documents.js';
import type { TreeEdit } from '../store/tree-edit.js';

/** One row or node of a file. */
export interface Entry {
  /** Its line or row, for messages. */
  where: string;
  id: string;
  title: string;
  apply(): Promise<ImportOutcome>;
  /** For a rehearsal, where less than `apply` is enough to know how it would end. */
  foresee?(): Promise<ImportOutcome>;
  /** For a rehearsal in which it has failed: lets those below it be checked all the same. */
  standIn?(): Promise<void>;
}

/** What a file asks for, depth first. It is the same each time that a job is taken up. */
export interface ImportPlan {
  size: number;
  treeOf(at: number): string;
  /** The entries of one step, which are all of the edit's tree. Loads what they need. */
  take(edit: TreeEdit, from: number): Promise<Entry[]>;
  /** For what must be in place before the first step. */
  prepare?(): Promise<void>;
}

/** Counts what a file holds and the platform does not take. */
export class LeftOut {
  private readonly things = new Map<string, { what: string; why: string; ids: Set<string> }>();

  /** A thing counts once, however often it is looked at. */
  add(what: string, why: string, id: string): void {
    const entry = this.things.get(`${what} ${why}`) ?? { what, why, ids: new Set() };
    entry.ids.add(id);
    if (this.things.size < 100) this.things.set(`${what} ${why}`, entry);
  }

  list(): ImportDetails['leftOut'] {
    return [...this.things.values()].map(({ what, why, ids }) => ({ what, why, count: ids.size }));
  }
}

/** As many as one step may write. A small row can change a large node, which is then told whole. */
export async function withinStep<Item>(
  { store, session, rootId }: TreeEdit,
  member: 'key' | '_id',
  refs: string[],
  read: (n: number) => [Item, bytes: number],
): Promise<Item[]> {
  const sizes = await store.nodes
    .aggregate<{ ref: string; bytes: number }>(
      [
        { $match: { rootId, [member]: { $in: refs } } },
        { $project: { ref: `$${member}`, bytes: { $bsonSize: '$$ROOT' } } },
      ],
      { session, batchSize: STEP_NODES },
    )
    .toArray();
  const stored = new Map(sizes.map(({ ref, bytes }) => [ref, bytes]));
  const run: Item[] = [];
  for (let bytes = 0; run.length < refs.length && bytes <= STEP_BYTES;) {
    const [item, own] = read(run.length);
    bytes += own + (stored.get(refs[run.length]!) ?? 0);
    run.push(item);
  }
  return run;
}

/** An import must neither overwrite nor publish an editor's draft, nor bring back what one withdrew. */
export function isInEditorsHands({ status, live, publishedAt, imported }: TranslationDoc): boolean {
  if (status !== 'draft') return status !== 'published';
  return !imported || (publishedAt !== null && !live);
}

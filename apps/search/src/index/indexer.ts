import { setImmediate } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { Injectable } from '@nestjs/common';
import {
  type ContentEvent,
  INTERNAL_TREES,
  NODE_CHANGED,
  type NodeState,
  TREE_CHANGED,
  type Version,
} from '#contracts';
import { isDuplicateKey, unlessDuplicates } from '#platform';
import { Project } from '#project';
import { type EntryDoc, SearchStore } from '../store.js';
import { draftShelf, encodeTerm, termsOf } from '../text/terms.js';

const MANY = 20;

/** Writes events into the index, in any order and any number of times. */
@Injectable()
export class Indexer {
  constructor(
    private readonly store: SearchStore,
    private readonly project: Project,
  ) {}

  async apply(events: readonly ContentEvent[], build: number): Promise<void> {
    const entries = new Map<string, EntryDoc>();
    const reached = new Map<string, number>();
    const dropped = new Map<string, number>();
    for (const [n, { type, data }] of events.entries()) {
      const { tree, revision, epoch } = data;
      reached.set(tree, Math.max(revision, reached.get(tree) ?? 0));
      if (
        INTERNAL_TREES.includes(tree) ||
        (type !== TREE_CHANGED && (entries.get(data.node.id)?.revision ?? 0) > revision)
      )
        continue;
      if (type === TREE_CHANGED) {
        if (data.settings.deleted || epoch > 1)
          dropped.set(tree, data.settings.deleted ? revision : epoch);
        continue;
      }
      const words =
        type === NODE_CHANGED ? this.wordsOf(tree, data.node) : { terms: [], drafted: [] };
      entries.set(data.node.id, { _id: data.node.id, tree, build, revision, ...words });
      if (n % 50 === 49) await setImmediate();
    }

    await this.write([...entries.values()]);
    for (const [tree, before] of dropped)
      await this.store.entries.deleteMany({ tree, revision: { $lt: before } });
    // This write waits for the journal, and so for those before it.
    for (const [_id, revision] of reached)
      await this.store.trees.updateOne({ _id }, { $max: { revision } }, { upsert: true });
  }

  private wordsOf(tree: string, node: NodeState): Pick<EntryDoc, 'terms' | 'drafted'> {
    const { schema } = this.project;
    const shelve = (shelf: string, { type: key, title, fields }: Version): string[] => {
      // Events of nodes do not tell the kind of their tree.
      const type =
        schema.typeIn({ key: tree, kind: 'site' }, key) ??
        schema.typeIn({ key: tree, kind: 'collection' }, key);
      return termsOf(shelf, { type, isBlock: !node.reachable, title, fields }).map(encodeTerm);
    };
    const translations = node.deletedAt ? [] : Object.entries(node.translations);
    const drafts = translations.filter(
      ([, { working, live }]) => !isDeepStrictEqual(working, live),
    );
    return {
      terms: [
        ...translations.flatMap(([locale, { live }]) => (live ? shelve(locale, live) : [])),
        ...drafts.flatMap(([locale, { working }]) => shelve(draftShelf(locale), working)),
      ],
      drafted: drafts.map(([locale]) => locale),
    };
  }

  /** Returns those that it has not stored. */
  private async insertNew(all: EntryDoc[]): Promise<EntryDoc[]> {
    const { entries } = this.store;
    const stored = new Set(
      await entries.distinct('_id', { _id: { $in: all.map(({ _id }) => _id) } }),
    );
    const fresh = all.filter(({ _id }) => !stored.has(_id));
    try {
      if (fresh.length > 0) await entries.insertMany(fresh, { writeConcern: { w: 1 } });
      return all.filter(({ _id }) => stored.has(_id));
    } catch (error) {
      if (isDuplicateKey(error)) return all;
      throw error;
    }
  }

  /** Where a newer entry is stored, the filter misses and the upsert fails on the id. */
  private async write(entries: EntryDoc[]): Promise<void> {
    // An import brings hundreds that are new, and inserting is several times cheaper.
    const rest = entries.length >= MANY ? await this.insertNew(entries) : entries;
    if (rest.length === 0) return;
    const writes = rest.map((replacement) => {
      const { _id, build, revision } = replacement;
      const filter = {
        _id,
        $or: [{ build: { $lt: build } }, { build, revision: { $lt: revision } }],
      };
      return { replaceOne: { filter, replacement, upsert: true } };
    });
    await unlessDuplicates(
      this.store.entries.bulkWrite(writes, { ordered: false, writeConcern: { w: 1 } }),
    );
  }
}

import type { mongo } from 'mongoose';
import type { EntryDoc, SearchStore } from '../store.js';
import type { Place } from '../text/terms.js';
import { takesPrefixes } from '../text/words.js';

/** With those of its terms that match. */
export type Candidate = Pick<EntryDoc, '_id' | 'revision' | 'drafted' | 'terms'>;

type Range = { $gte: string; $lt: string };

/** For titles and for other texts, each. */
const MAX_MATCHES = 5000;
const COUNT_UP_TO = 1000;
const PLACES: Place[] = ['t', 'f', 'b'];

/** Asks the index which nodes may match, whoever may see them. */
export class Candidates {
  truncated = false;

  constructor(
    private readonly store: SearchStore,
    private readonly tree: string,
    private readonly shelves: readonly string[],
    private readonly words: readonly string[],
  ) {}

  /** Nodes that have every word, and blocks that have any, since a page is the sum of its blocks. */
  async all(): Promise<Candidate[]> {
    const rarest = await this.rarest();
    // Titles are asked for apart, so that a flood of other matches cannot crowd them out.
    const found = await Promise.all([
      this.find(this.having([rarest], ['t']), 'every word'),
      this.find(this.having([rarest], ['f', 'b']), 'every word'),
      this.words.length > 1 ? this.find(this.having(this.words, ['b']), 'any word') : [],
    ]);
    return [...new Map(found.flat().map((candidate) => [candidate._id, candidate])).values()];
  }

  byId(ids: string[]): Promise<Candidate[]> {
    return ids.length > 0 ? this.find({ _id: { $in: ids } }, 'any word') : Promise.resolve([]);
  }

  /** Left to itself, MongoDB would walk the index for whichever word won its last race. */
  private async rarest(): Promise<string> {
    const { words } = this;
    const count = (word: string): Promise<number> =>
      this.store.entries.countDocuments(this.having([word], PLACES), { limit: COUNT_UP_TO });
    const counts = words.length > 1 ? await Promise.all(words.map(count)) : [0];
    return words[counts.indexOf(Math.min(...counts))] ?? '';
  }

  private rangesOf(word: string, places: readonly Place[]): Range[] {
    return this.shelves.flatMap((shelf) =>
      places.map((place) => {
        const start = `${shelf} ${place} ${word}${takesPrefixes(word) ? '' : ' '}`;
        return { $gte: start, $lt: `${start}\u{10ffff}` };
      }),
    );
  }

  private having(words: readonly string[], places: readonly Place[]): mongo.Filter<EntryDoc> {
    const ranges = words.flatMap((word) => this.rangesOf(word, places));
    return { $or: ranges.map(($elemMatch) => ({ tree: this.tree, terms: { $elemMatch } })) };
  }

  private async find(
    filter: mongo.Filter<EntryDoc>,
    needs: 'every word' | 'any word',
  ): Promise<Candidate[]> {
    // A word holds only letters, digits and marks, and a shelf is a locale.
    const pattern = (words: readonly string[]): RegExp => {
      const any = words
        .map((word) => `${literal(word)}${takesPrefixes(word) ? '' : ' '}`)
        .join('|');
      return new RegExp(`^(${this.shelves.join('|')}) . (${any})`);
    };
    const matching = {
      $filter: {
        input: '$terms',
        cond: { $regexMatch: { input: '$$this', regex: pattern(this.words) } },
      },
    };
    const checks =
      needs === 'every word'
        ? this.words.map((word) => ({ $match: { terms: pattern([word]) } }))
        : [];
    const pipeline = [
      { $match: filter },
      { $project: { revision: 1, drafted: 1, terms: matching } },
      ...checks,
      { $limit: MAX_MATCHES },
    ];
    const found = await this.store.entries
      .aggregate<Candidate>(pipeline, { batchSize: MAX_MATCHES + 1, maxTimeMS: 10_000 })
      .toArray();
    this.truncated ||= found.length === MAX_MATCHES;
    return found;
  }
}

/** Folding can turn a letter into punctuation, as it does a fraction. */
function literal(word: string): string {
  return word.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');
}

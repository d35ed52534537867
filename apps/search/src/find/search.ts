import { Injectable } from '@nestjs/common';
import {
  type AdminSearchQuery,
  type Hit,
  type Revision,
  Unavailable,
  localeChain,
  pageOf,
  toList,
} from '#contracts';
import { Items, type Visit, referenceTo, trimmed } from '#delivery';
import { pause } from '#platform';
import { SearchStore } from '../store.js';
import { excerpt, highlighted } from '../text/highlight.js';
import { draftShelf, partsOf } from '../text/terms.js';
import { matches, wordsOf } from '../text/words.js';
import { Candidates } from './candidates.js';
import { matchesOf, searchedOf } from './matches.js';
import { type Ranked, ranked } from './rank.js';

type Asked = Omit<AdminSearchQuery, 'locale'> & { fields?: string[] };

const MAX_WORDS = 12;
const MAX_PARTS_QUOTED = 5;
const PATIENCE_MS = 5000;

@Injectable()
export class Search {
  constructor(private readonly store: SearchStore) {}

  /** Waits until the index has a revision. */
  async reach(wanted: Revision | undefined): Promise<void> {
    const deadline = performance.now() + PATIENCE_MS;
    while (
      wanted &&
      !(await this.store.trees.findOne({ _id: wanted.tree, revision: { $gte: wanted.revision } }))
    ) {
      if (performance.now() > deadline)
        throw new Unavailable(
          `The revision has not reached the search index within ${PATIENCE_MS / 1000} seconds.`,
        );
      await pause(20);
    }
  }

  async find(visit: Visit, asked: Asked, locale = visit.locale()): Promise<object> {
    // A purge would come before the index has the change, so no cache may keep the answer.
    visit.expiresIn(0);
    visit.visitor.requirePreviewOf(visit.tree, locale);
    const items = new Items(visit, locale);
    const words = [...new Set(wordsOf(asked.q).map(({ folded }) => folded))].slice(0, MAX_WORDS);
    const locales = localeChain(visit.settings.fallbacks, locale);
    const shelves = visit.visitor.isPreviewing ? [...locales, ...locales.map(draftShelf)] : locales;
    const candidates = new Candidates(this.store, visit.tree, shelves, words);
    const [build, found] = await Promise.all([
      this.store.builds.findOne({ _id: 'index' }),
      words.length > 0 ? matchesOf(items, candidates) : [],
    ]);
    if (!build?.usable)
      throw new Unavailable('The search index is being built. Try again shortly.');

    const all = ranked(found, words);
    const ofType = all.filter(({ page }) => !asked.type?.length || asked.type.includes(page.type));
    const hits = await Promise.all(
      pageOf(ofType, asked).map((match) => hitOf(items, match, words)),
    );
    return {
      ...toList('hits', trimmed(hits, asked.fields), ofType.length, asked),
      facets: { type: facetsOf(all) },
      truncated: candidates.truncated,
    };
  }
}

async function hitOf(items: Items, { page, parts, score }: Ranked, words: string[]): Promise<Hit> {
  const blocks = [...parts].filter(
    ([node, terms]) =>
      node.id !== page.id && terms.some(({ word }) => words.some((asked) => matches(word, asked))),
  );
  const nodes = await items.loader.withBodies([
    page,
    ...blocks.slice(0, MAX_PARTS_QUOTED).map(([node]) => node),
  ]);
  const texts = nodes.flatMap((node) =>
    partsOf(searchedOf(items, node)).slice(node.id === page.id ? 1 : 0),
  );
  const text = excerpt(texts.map((part) => part.text).join(' '), words);
  return {
    item: referenceTo(items.visit, page),
    score,
    highlights: { title: highlighted(page.title, words), text },
  };
}

function facetsOf(all: readonly Ranked[]): { value: string; count: number }[] {
  const counts = new Map<string, number>();
  for (const { page } of all) counts.set(page.type, (counts.get(page.type) ?? 0) + 1);
  return [...counts]
    .map(([value, count]) => ({ value, count }))
    .sort((a, b) => b.count - a.count || (a.value < b.value ? -1 : 1));
}

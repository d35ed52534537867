import type { Term } from '../text/terms.js';
import { matches, wordsOf } from '../text/words.js';
import type { Match } from './matches.js';

export interface Ranked extends Match {
  score: number;
}

/** Any word in a title outweighs all that other texts can add up to. */
function pointsOf({ place, word, weight }: Term, asked: string): number {
  if (!matches(word, asked)) return 0;
  if (place === 't') return word === asked ? 300 : 200;
  return word === asked ? 5 + weight : weight;
}

/** Those that have every word, the best first. */
export function ranked(all: readonly Match[], words: readonly string[]): Ranked[] {
  const scored = all.flatMap((match): Ranked[] => {
    const terms = [...match.parts.values()].flat();
    const points = words.map((asked) =>
      terms.reduce((best, term) => Math.max(best, pointsOf(term, asked)), 0),
    );
    if (points.includes(0)) return [];
    const inTitle = points.filter((each) => each >= 200).length;
    // The less else a title says, the more it is about what was asked for.
    const focus = inTitle && Math.min(1, inTitle / wordsOf(match.page.title).length) * 50;
    return [{ ...match, score: Math.round(points.reduce((sum, each) => sum + each, focus)) }];
  });
  return scored.sort((a, b) => b.score - a.score || (a.page.id < b.page.id ? -1 : 1));
}

import type { JsonObject } from '#contracts';
import { type ContentType, searchTexts } from '#schema';
import { wordsOf } from './words.js';

/** Where a word stands: in a page's title, in its fields, or in a block node. */
export type Place = 't' | 'f' | 'b';

export interface Term {
  /** A locale, with `~` before it for a working copy. */
  shelf: string;
  place: Place;
  word: string;
  weight: number;
  /** Whether a realm that hides blocks hides it. */
  inBlocks: boolean;
}

export interface Searched {
  type: ContentType | undefined;
  isBlock: boolean;
  title: string;
  fields: JsonObject;
}

interface Part {
  text: string;
  role: string | null;
  inBlocks: boolean;
}

/** The texts of a node, its title first. */
export function partsOf({ type, isBlock, title, fields }: Searched): Part[] {
  // A block that was given no title has that of its type, which says nothing.
  const isUntitled = isBlock && type && [type.key, ...Object.values(type.title)].includes(title);
  const ofFields = (type?.properties ?? []).flatMap((property) =>
    searchTexts({ properties: [property] }, fields).map((part) => ({
      ...part,
      inBlocks: property.type === 'block',
    })),
  );
  const own = isUntitled ? [] : [{ text: title, role: 'title', inBlocks: false }];
  return [...own, ...ofFields.filter(({ role, text }) => role !== 'title' || text !== title)];
}

/** A weight counts a word up to five times, and three times for a description. */
export function termsOf(shelf: string, searched: Searched): Term[] {
  const terms = new Map<string, Term>();
  for (const { text, role, inBlocks } of partsOf(searched)) {
    const place = searched.isBlock ? 'b' : role === 'title' ? 't' : 'f';
    for (const { folded: word } of wordsOf(text)) {
      const key = `${place}${inBlocks}${word}`;
      const weight = Math.min(5, (terms.get(key)?.weight ?? 0) + (role === 'description' ? 3 : 1));
      terms.set(key, { shelf, place, word, weight, inBlocks });
    }
  }
  return [...terms.values()];
}

/** In this order, so that a word and all that it begins are one range of the index. */
export function encodeTerm({ shelf, place, word, weight, inBlocks }: Term): string {
  return `${shelf} ${place} ${word} ${weight}${inBlocks ? 'b' : ''}`;
}

export function decodeTerm(term: string): Term {
  const [shelf = '', place, word = '', rest = ''] = term.split(' ');
  return {
    shelf,
    place: place as Place,
    word,
    weight: parseInt(rest),
    inBlocks: rest.endsWith('b'),
  };
}

export function draftShelf(locale: string): string {
  return `~${locale}`;
}

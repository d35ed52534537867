export interface Word {
  /** As it is compared. */
  folded: string;
  start: number;
  end: number;
}

const MAX_LENGTH = 40;

const RUN = /[\p{L}\p{N}\p{M}]+(?:['’]\p{L}(?![\p{L}\p{N}\p{M}]))?/gu;
const UNSPACED =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]/u;
/** The segmenter's time grows with the square of a text's length. */
const PIECE = /.{1,300}/gsu;

/** Accents, and the vowel signs of Hebrew and Arabic. Marks that make another letter, as in kana, stay. */
const ACCENTS = /[\u0300-\u036f]|[\u0591-\u05c7]|[\u064b-\u065f]|[\ufe00-\ufe0f]|['’\u0640]/g;
const PLAIN: Record<string, string | undefined> = {
  ...{ ß: 'ss', æ: 'ae', œ: 'oe', ø: 'o', ł: 'l', đ: 'd', ð: 'd', þ: 'th', ħ: 'h', ı: 'i', ς: 'σ' },
};

const segmenter = new Intl.Segmenter('und', { granularity: 'word' });

function fold(word: string): string {
  if (/^[a-z0-9]+$/i.test(word)) return word.toLowerCase().slice(0, MAX_LENGTH);
  const bare = word.normalize('NFKD').toLowerCase().replace(ACCENTS, '').normalize('NFC');
  return [...bare]
    .slice(0, MAX_LENGTH)
    .map((char) => PLAIN[char] ?? char)
    .join('')
    .replace(/\s/g, '');
}

/** Scripts without spaces are split by the dictionaries of ICU. */
export function wordsOf(text: string): Word[] {
  const words: Word[] = [];
  const add = (word: string, start: number): void => {
    const folded = fold(word);
    if (folded) words.push({ folded, start, end: start + word.length });
  };
  for (const { 0: run, index } of text.matchAll(RUN)) {
    if (!UNSPACED.test(run)) add(run, index);
    else {
      for (const piece of run.matchAll(PIECE))
        for (const part of segmenter.segment(piece[0]))
          add(part.segment, index + piece.index + part.index);
    }
  }
  return words;
}

/** One letter would begin too many words, unless it is a word's worth by itself. */
export function takesPrefixes(word: string): boolean {
  return word.length > 1 || /[\p{sc=Han}\p{sc=Hangul}]/u.test(word);
}

export function matches(word: string, asked: string): boolean {
  return word === asked || (word.startsWith(asked) && takesPrefixes(asked));
}

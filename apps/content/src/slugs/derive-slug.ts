import { normalizeSlug } from '#contracts';

const MAX_LENGTH = 79;
const WORD = /[\p{L}\p{N}][\p{L}\p{M}\p{N}]*/gu;
const EMOJI =
  /\p{RI}+|\p{Extended_Pictographic}(?:\p{Emoji_Modifier}|\u200d?\p{Extended_Pictographic}|\ufe0f)*/gu;

const graphemes = new Intl.Segmenter('und', { granularity: 'grapheme' });

/** A title's words in their own script. The second and later attempts get a number. */
export function deriveSlug(title: string, attempt = 1): string {
  const suffix = attempt > 1 ? `-${attempt}` : '';
  const room = MAX_LENGTH - suffix.length;
  const text = normalizeSlug(title.replace(/['’]/g, ''));
  const [first = '', ...rest] = text.match(WORD) ?? text.match(EMOJI) ?? [];

  let slug = first.length > room ? cut(first, room) : first;
  for (const word of first.length > room ? [] : rest) {
    if (slug.length + 1 + word.length > room) break;
    slug += `-${word}`;
  }
  return (slug || 'page') + suffix;
}

/** For scripts without spaces, where one word can be a whole sentence. */
function cut(word: string, room: number): string {
  return word.slice(0, graphemes.segment(word).containing(room)?.index);
}

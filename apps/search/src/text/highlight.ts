import { escapeHtml } from '#hierarchy';
import { type Word, matches, wordsOf } from './words.js';

const BEFORE = 8;
const LENGTH = 32;
const MAX_CHARS = 600;

/** Escaped HTML in which each match is marked. */
export function highlighted(text: string, asked: readonly string[]): string {
  return marked(text, wordsOf(text), asked, 0, text.length);
}

/** The same for the passage that has the most of what was asked for, or else the beginning. */
export function excerpt(text: string, asked: readonly string[]): string {
  const words = wordsOf(text);
  const found = words.map(({ folded }) => asked.findIndex((each) => matches(folded, each)));
  let [first, most] = [0, 0];
  for (let n = 0; n < found.length && most < asked.length; n++) {
    const count =
      found[n] === -1 ? 0 : new Set([-1, ...found.slice(n, n + LENGTH - BEFORE)]).size - 1;
    if (count > most) [first, most] = [Math.max(0, n - BEFORE), count];
  }
  const shown = words.slice(first, first + LENGTH);
  const start = first === 0 ? 0 : (shown[0]?.start ?? 0);
  const end = Math.min(
    first + LENGTH < words.length ? (shown.at(-1)?.end ?? 0) : text.length,
    start + MAX_CHARS,
  );
  const passage = marked(
    text,
    shown.filter((word) => word.end <= end),
    asked,
    start,
    end,
  );
  return `${start > 0 ? '… ' : ''}${passage.toWellFormed()}${end < text.length ? ' …' : ''}`;
}

function marked(
  text: string,
  words: Word[],
  asked: readonly string[],
  from: number,
  to: number,
): string {
  let [html, at] = ['', from];
  for (const { folded, start, end } of words) {
    if (!asked.some((each) => matches(folded, each))) continue;
    html += `${escapeHtml(text.slice(at, start))}<mark>${escapeHtml(text.slice(start, end))}</mark>`;
    at = end;
  }
  return (html + escapeHtml(text.slice(at, to))).replaceAll('</mark><mark>', '');
}

import type { Translated } from '../model.js';

/** "startDate" and "start_date" give "Start date". */
export function humanize(name: string): string {
  const words = name
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .replace(/[_/-]+/g, ' ')
    .trim()
    .toLowerCase();
  return words.charAt(0).toUpperCase() + words.slice(1);
}

export function titleOr(title: Translated | undefined, name: string): Translated {
  return title && Object.keys(title).length > 0 ? title : { en: humanize(name) };
}

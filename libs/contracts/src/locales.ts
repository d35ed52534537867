/** By locale, the one that is served where a node has no live version of its own. */
export type Fallbacks = Record<string, string>;

const collators = new Map<string, Intl.Collator>();

/** How every list sorts text: by the language's rules, and digits as numbers. */
export function collatorOf(locale: string): Intl.Collator {
  const [language = 'en'] = locale.split(/[-_]/);
  const collator = collators.get(language) ?? new Intl.Collator(language, { numeric: true });
  collators.set(language, collator);
  return collator;
}

/** As HTML and HTTP spell it. */
export function languageTag(locale: string): string {
  return locale.replaceAll('_', '-');
}

/** A locale, then those that stand in for it, nearest first. */
export function localeChain(fallbacks: Fallbacks, locale: string): string[] {
  const chain: string[] = [];
  for (let at: string | undefined = locale; at && !chain.includes(at); at = fallbacks[at]) {
    chain.push(at);
  }
  return chain;
}

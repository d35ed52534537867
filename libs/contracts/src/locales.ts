/** By locale, the one that is served where a node has no live version of its own. */
export type Fallbacks = Record<string, string>;

/** A locale, then those that stand in for it, nearest first. */
export function localeChain(fallbacks: Fallbacks, locale: string): string[] {
  const chain: string[] = [];
  for (let at: string | undefined = locale; at && !chain.includes(at); at = fallbacks[at]) {
    chain.push(at);
  }
  return chain;
}

import { isDeepStrictEqual } from 'node:util';
import type { Principal } from '#access';
import { EVERY_TREE, Forbidden, type TreeSettings } from '#contracts';

/** A host is taken from whichever site answered there until then. */
export function requireMayRoute(actor: Principal, locales: string[]): void {
  if (!locales.every((locale) => actor.in(EVERY_TREE).can('live', [], locale)))
    throw Forbidden.lacking('live', 'in "tree:*", which it takes to set hosts');
}

function routingOf({ hosts, localeHosts = {}, redirectToMainHost = false }: TreeSettings): unknown {
  return [hosts, localeHosts, redirectToMainHost];
}

/** A tree's settings can publish or withdraw a whole locale. */
export function requireMayServe(
  actor: Principal,
  tree: string,
  before: TreeSettings,
  after: TreeSettings,
): void {
  if (!isDeepStrictEqual(routingOf(before), routingOf(after)))
    requireMayRoute(actor, after.locales);
  const servedAs = ({ locales, fallbacks }: TreeSettings, locale: string): string =>
    `${locales.includes(locale)} ${locales[0] === locale} ${fallbacks[locale]}`;
  for (const locale of new Set([...before.locales, ...after.locales])) {
    if (servedAs(before, locale) === servedAs(after, locale)) continue;
    if (!actor.in(tree).everywhere('live', locale))
      throw Forbidden.lacking('live', `on a part of the tree "${tree}" in ${locale}`);
  }
}

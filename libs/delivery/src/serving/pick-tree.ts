import type { FastifyRequest } from 'fastify';
import { INTERNAL_TREES, NotFound, Unavailable, allHostsOf } from '#contracts';
import type { Config } from '#platform';
import type { CatalogSnapshot } from '#read-model';

export interface Target {
  pick(catalog: CatalogSnapshot): string;
  /** Set if the choice went by the host name. */
  host?: string;
}

/** Until the catalog is whole, a missing tree may only be late. */
function missing(catalog: CatalogSnapshot, detail: string): Error {
  return catalog.complete ? new NotFound(detail) : rebuilding();
}

function rebuilding(): Unavailable {
  return new Unavailable('The trees are being rebuilt. Try again shortly.');
}

export function treeNamed(key: string, kind: 'tree' | 'site' | 'own tree' = 'tree'): Target {
  return {
    pick(catalog) {
      const entry = catalog.trees.get(key);
      const fits =
        !entry?.settings?.deleted && (kind !== 'site' || entry?.settings?.kind !== 'collection');
      if (entry && fits && (kind === 'own tree' || !INTERNAL_TREES.includes(key))) return key;
      throw missing(catalog, `There is no ${kind} "${key}".`);
    },
  };
}

/** The site that `?site=` names, or else the request's host. */
export function siteOf(
  { raw }: FastifyRequest,
  site: string | undefined,
  { env, proxies }: Config,
): Target {
  return site === undefined
    ? siteAt(proxies.originOf(raw).hostname, env.COPPICE_DEFAULT_SITE)
    : treeNamed(site, 'site');
}

/** The site with this host, or else the default site, which is the oldest unless one is named. */
function siteAt(host: string, defaultSite: string | undefined): Target {
  return {
    host,
    pick(catalog) {
      const { byHost, oldest, certain } = sitesOf(catalog);
      // Of several patterns the longest wins.
      const patterns = host
        .split('.')
        .map((_, n, labels) => ['*', ...labels.slice(n + 1)].join('.'));
      const key = [host, ...patterns].map((each) => byHost.get(each)).find(Boolean);
      if (key !== undefined) return key;
      if (!certain) throw rebuilding();
      if (defaultSite !== undefined) return treeNamed(defaultSite, 'site').pick(catalog);
      if (oldest === undefined) throw new NotFound('There is no site yet.');
      return oldest;
    },
  };
}

interface Sites {
  byHost: Map<string, string>;
  oldest: string | undefined;
  certain: boolean;
}

const known = new WeakMap<CatalogSnapshot, Sites>();

function sitesOf(catalog: CatalogSnapshot): Sites {
  let sites = known.get(catalog);
  if (sites) return sites;
  const newestFirst = [...catalog.trees]
    .flatMap(([key, { settings }]) =>
      settings?.kind === 'site' && !settings.deleted ? [{ key, ...settings }] : [],
    )
    .sort((a, b) => (a.rootId < b.rootId ? 1 : -1));
  sites = {
    byHost: new Map(
      newestFirst.flatMap((site) => allHostsOf(site).map((host) => [host, site.key] as const)),
    ),
    oldest: newestFirst.at(-1)?.key,
    certain: catalog.complete && [...catalog.trees.values()].every(({ settings }) => settings),
  };
  known.set(catalog, sites);
  return sites;
}

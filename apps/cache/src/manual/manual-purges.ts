import { Injectable } from '@nestjs/common';
import { Redis } from 'ioredis';
import {
  InvalidInput,
  type PurgeAnswer,
  type PurgeInput,
  TAG_OF_EVERYTHING,
  TAG_OF_PROJECT,
  allHostsOf,
} from '#contracts';
import { Catalog, type CatalogSnapshot, tagOf, tagsOfWholeTree } from '#read-model';
import { Purges } from '../purge/purges.js';
import { Targets } from '../targets/targets.js';

/** For what no event tells of, such as new code or another system's data. */
@Injectable()
export class ManualPurges {
  constructor(
    private readonly targets: Targets,
    private readonly purges: Purges,
    private readonly redis: Redis,
  ) {}

  async purge({ urls, tags: named, tree, everything }: PurgeInput): Promise<PurgeAnswer> {
    const catalog = new Catalog(this.redis);
    const snapshot = await catalog.read();
    if (tree !== undefined && snapshot.complete && !snapshot.trees.has(tree))
      throw InvalidInput.at('tree', `There is no tree "${tree}"`);

    const tags = [
      ...(everything ? [TAG_OF_EVERYTHING] : []),
      ...(tree === undefined ? [] : [...tagsOfWholeTree(tree), tagOf.anyTree]),
      ...(named.length > 0 ? [...named, TAG_OF_PROJECT] : []),
    ];
    const paths = new Map<string, string[]>();
    for (const [n, given] of urls.entries()) {
      if (!URL.canParse(given, 'http://unnamed.invalid'))
        throw InvalidInput.at(`urls.${n}`, 'Is no URL');
      const url = new URL(given, 'http://unnamed.invalid');
      for (const key of treesAt(url, snapshot)) {
        tags.push(tagOf.url(key, url.pathname + url.search));
        paths.set(key, [...(paths.get(key) ?? []), url.pathname]);
      }
    }

    // First, or a proxy would fetch the same again from a gateway's memory.
    await catalog.touch();
    const targets = await this.targets.all();
    await this.purges.everywhere(targets, { tags, urls: Object.fromEntries(paths), isHard: true });
    return { targets: targets.length };
  }
}

/** A URL that names no site, by its host or by `?site=`, is purged in every tree. */
function treesAt({ hostname, pathname, searchParams }: URL, { trees }: CatalogSnapshot): string[] {
  const all = [...trees].filter(([, { settings }]) => !settings?.deleted);
  const site = searchParams.get('site');
  const named = all.filter(([key, { settings }]) =>
    site === null ? settings && allHostsOf(settings).includes(hostname) : key === site,
  );
  const isOfSite = !/^\/(api\/trees|media)\//.test(pathname);
  return (isOfSite && named.length > 0 ? named : all).map(([key]) => key);
}

import { TAG_OF_EVERYTHING } from '#contracts';
import { widenedToTrees } from '#read-model';
import type { Kind } from '../targets/kinds.js';
import type { Purge } from './pending.js';

/** The requests that a purge takes. If they would be too many, wider tags stand in. */
export function batchesOf(
  { tags: all, urls }: Purge,
  { maxTags, maxBytes = Infinity, maxWaiting }: Kind,
): Omit<Purge, 'isHard'>[] {
  let tags = all.length > maxWaiting ? widenedToTrees(all) : all;
  if (tags.length > maxWaiting || tags.includes(TAG_OF_EVERYTHING)) tags = [TAG_OF_EVERYTHING];

  const runs: string[][] = [];
  let bytes = Infinity;
  for (const tag of tags) {
    bytes += tag.length + 2;
    if (runs.length === 0 || bytes > maxBytes || runs.at(-1)?.length === maxTags) {
      runs.push([]);
      bytes = tag.length;
    }
    runs.at(-1)?.push(tag);
  }
  const count = Math.max(runs.length, urls.length > 0 ? Math.ceil(urls.length / maxTags) : 0);
  return Array.from({ length: count }, (_, n) => ({
    tags: runs[n] ?? [],
    urls: urls.length > 0 ? urls.slice(n * maxTags, (n + 1) * maxTags) : [],
  }));
}

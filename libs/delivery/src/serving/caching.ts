import type { OutgoingHttpHeaders } from 'node:http';
import type { TargetKind } from '#contracts';
import { TAG_BYTES } from '#read-model';
import { PRIVATE } from '../visitors/realms.js';
import type { Visit } from './visit.js';

const TAG_HEADERS: Record<TargetKind, [name: string, separator: string]> = {
  varnish: ['xkey', ' '],
  fastly: ['surrogate-key', ' '],
  cloudflare: ['cache-tag', ','],
  souin: ['cache-groups', ', '],
  webhook: ['cache-tags', ', '],
};

export interface Caching {
  /** In place of the usual `Cache-Control` of a public answer. */
  control?: string;
  /** The bytes of other headers that grow with the content. */
  taken?: number;
}

export const NO_STORE = { 'cache-control': 'no-store' };

export function cachingHeaders(
  visit: Visit,
  { control = controlOf(visit), taken = 0 }: Caching = {},
): OutgoingHttpHeaders {
  if (visit.isPrivate) return { 'cache-control': PRIVATE };
  if (visit.expiresInSeconds === 0) return NO_STORE;
  return {
    'cache-control': control,
    ...tagHeaders(visit, TAG_BYTES - taken),
    ...(visit.variesBy.size > 0 && { vary: [...visit.variesBy].join(', ') }),
  };
}

function controlOf({ maxAge, expiresInSeconds, grounds: { config } }: Visit): string {
  const { COPPICE_BROWSER_TTL_SECONDS, COPPICE_STALE_SECONDS, COPPICE_STALE_IF_ERROR_SECONDS } =
    config.env;
  const lifetimes = `public, max-age=${Math.min(maxAge, COPPICE_BROWSER_TTL_SECONDS)}, s-maxage=${maxAge}`;
  // What ends at a certain time must not outlive it as a stale copy.
  if (maxAge === 0 || expiresInSeconds === maxAge) return `${lifetimes}, stale-while-revalidate=0`;
  return `${lifetimes}, stale-while-revalidate=${COPPICE_STALE_SECONDS}, stale-if-error=${COPPICE_STALE_IF_ERROR_SECONDS}`;
}

/**
 * The kinds of proxy that are purged share the room for exact tags. The others get the widest, so
 * one that is added later can be purged of what it has kept by then.
 */
function tagHeaders({ tags, proxyKinds }: Visit, room: number): OutgoingHttpHeaders {
  const kinds = proxyKinds.length > 0 ? proxyKinds : ['varnish'];
  const all = Object.entries(TAG_HEADERS);
  const widest = tags.widest(room / all.length);
  const left = room - (all.length - kinds.length) * widest.join(', ').length;
  const exact = tags.list(left / kinds.length);
  return Object.fromEntries(
    all.map(([kind, [name, separator]]) => [
      name,
      (kinds.includes(kind) ? exact : widest).join(separator),
    ]),
  );
}

import { randomUUID } from 'node:crypto';
import type { CacheTargetInput, TargetKind } from '#contracts';
import type { Call } from '../outbound/outbound.js';
import { newSecret, signedHeaders } from '../outbound/signatures.js';
import type { Target } from '../store.js';

export interface Batch {
  tags: string[];
  urls: string[];
  isSoft: boolean;
}

/** A bucket that holds `burst` and gains one each `everyMs`. */
export interface Rate {
  everyMs: number;
  burst: number;
  /** Whether each tag counts, and not each request. */
  perTag?: true;
}

export interface Kind {
  maxTags: number;
  /** Of the tags of one request, where those go in a header. */
  maxBytes?: number;
  /** When more tags wait than this, their trees are purged instead. */
  maxWaiting: number;
  /** What comes within this time after a purge is merged into the next. */
  windowMs: number;
  timeoutMs: number;
  maxBackoffMs: number;
  rateOf?(target: Target): Rate;
  call(target: Target, batch: Batch): Pick<Call, 'method' | 'headers' | 'body'>;
  /** For an API that can say no with a 200. */
  refuses?(text: string): boolean;
}

const JSON_BODY = { 'content-type': 'application/json' };
const NEARBY = {
  maxTags: Infinity,
  maxBytes: 4000,
  maxWaiting: 20_000,
  windowMs: 10,
  timeoutMs: 3000,
  maxBackoffMs: 5000,
};
const REMOTE = { windowMs: 200, timeoutMs: 15_000, maxBackoffMs: 30_000 };

/** One under each plan's burst, since our clock is not theirs. */
const CLOUDFLARE_FREE: Rate = { everyMs: 12_000, burst: 24 };
const CLOUDFLARE_PLANS: Record<string, Rate | undefined> = {
  pro: { everyMs: 200, burst: 24 },
  business: { everyMs: 100, burst: 49 },
  enterprise: { everyMs: 20, burst: 499 },
};

export const KINDS: Record<TargetKind, Kind> = {
  varnish: {
    ...NEARBY,
    call: (_, { tags, isSoft }) => ({
      method: 'PURGE',
      headers: { [isSoft ? 'xkey-softpurge' : 'xkey']: tags.join(' ') },
    }),
  },
  souin: {
    ...NEARBY,
    call: ({ secret }, { tags }) => ({
      method: 'PURGE',
      headers: {
        'surrogate-key': tags.join(', '),
        ...(secret && { authorization: `Bearer ${secret}` }),
      },
    }),
  },
  fastly: {
    ...REMOTE,
    maxTags: 256,
    maxWaiting: 1024,
    // Together these stay under 100,000 keys in any hour.
    rateOf: () => ({ everyMs: 40, burst: 10_000, perTag: true }),
    call: ({ secret = '' }, { tags, isSoft }) => ({
      method: 'POST',
      headers: { ...JSON_BODY, 'fastly-key': secret, ...(isSoft && { 'fastly-soft-purge': '1' }) },
      body: JSON.stringify({ surrogate_keys: tags }),
    }),
  },
  cloudflare: {
    ...REMOTE,
    maxTags: 100,
    maxWaiting: 500,
    rateOf: ({ plan = '' }) => CLOUDFLARE_PLANS[plan] ?? CLOUDFLARE_FREE,
    call: ({ secret }, { tags }) => ({
      method: 'POST',
      headers: { ...JSON_BODY, authorization: `Bearer ${secret}` },
      body: JSON.stringify({ tags }),
    }),
    refuses: (text) => /"success"\s*:\s*false/.test(text),
  },
  webhook: {
    ...REMOTE,
    maxTags: 500,
    maxWaiting: 2000,
    call({ secret = '' }, { tags, urls }) {
      const body = JSON.stringify({
        type: 'cache.purge',
        timestamp: new Date().toISOString(),
        data: { tags, urls },
      });
      return {
        method: 'POST',
        headers: signedHeaders(`msg_${randomUUID()}`, body, [secret]),
        body,
      };
    },
  },
};

export function rateOf(target: Target): Rate | undefined {
  const { kind, requestsPerMinute } = target;
  return requestsPerMinute
    ? { everyMs: 60_000 / requestsPerMinute, burst: 1 }
    : KINDS[kind].rateOf?.(target);
}

/** What is stored of a new target. */
export function settingsOf(input: CacheTargetInput): Omit<Target, '_id' | 'lastError'> {
  const base = input.url.replace(/\/+$/, '');
  switch (input.kind) {
    case 'varnish':
      return input;
    case 'webhook':
      return { ...input, secret: newSecret() };
    case 'souin': {
      const { token: secret, ...others } = input;
      return {
        ...others,
        secret,
        url: new URL(base).pathname === '/' ? `${base}/souin-api/souin` : input.url,
      };
    }
    case 'fastly': {
      const { token: secret, serviceId, ...others } = input;
      return { ...others, secret, url: `${base}/service/${serviceId}/purge` };
    }
    case 'cloudflare': {
      const { token: secret, zoneId, ...others } = input;
      return {
        ...others,
        secret,
        url: `${base.replace(/\/client\/v4$/, '')}/client/v4/zones/${zoneId}/purge_cache`,
      };
    }
  }
}

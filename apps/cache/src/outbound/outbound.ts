import { lookup } from 'node:dns';
import { lookup as resolve } from 'node:dns/promises';
import { type LookupFunction, isIP } from 'node:net';
import { Injectable } from '@nestjs/common';
import { Agent, request } from 'undici';
import { InvalidInput } from '#contracts';
import { Config, Lifetime, withinTime } from '#platform';
import { isPublicAddress } from './addresses.js';
import { retryAfterOf } from './retry-after.js';

export interface Call {
  url: string;
  method: 'POST' | 'PURGE';
  headers: Record<string, string>;
  body?: string;
  timeoutMs: number;
  /** For a destination that the operator has named in the environment. */
  isTrusted?: boolean;
}

export interface Reply {
  status: number;
  /** Its beginning. */
  text: string;
  retryAfterMs: number | undefined;
}

const REFUSAL =
  'Is a loopback, private or link-local address, which COPPICE_ALLOW_PRIVATE_TARGETS would allow';
const MAX_TEXT = 16_384;

/** Checks the very addresses that are connected to, since a name can change its answer. */
const publicLookup: LookupFunction = (hostname, options, done) =>
  lookup(hostname, options, (error, found, family) => {
    const addresses = error
      ? []
      : typeof found === 'string'
        ? [found]
        : found.map(({ address }) => address);
    done(addresses.every(isPublicAddress) ? error : new Error(REFUSAL), found, family);
  });

const hostOf = (url: string): string => new URL(url).hostname.replace(/^\[|\]$/g, '');

/** Every request to a destination that a user has named. No redirect is followed. */
@Injectable()
export class Outbound {
  private readonly open = new Agent();
  private readonly guarded = new Agent({ connect: { lookup: publicLookup } });
  private readonly allowsPrivate: boolean;

  constructor(
    config: Config,
    private readonly lifetime: Lifetime,
  ) {
    this.allowsPrivate = config.env.COPPICE_ALLOW_PRIVATE_TARGETS;
    lifetime.onEnd(() => Promise.all([this.open.destroy(), this.guarded.destroy()]));
  }

  /** Refuses early what `send` would. A name that does not resolve today may do so later. */
  async check(url: string): Promise<void> {
    if (this.allowsPrivate) return;
    const found = await withinTime(3000, () => resolve(hostOf(url), { all: true })).catch(() => []);
    if (!found.every(({ address }) => isPublicAddress(address)))
      throw InvalidInput.at('url', REFUSAL);
  }

  async send({ url, method, headers, body, timeoutMs, isTrusted }: Call): Promise<Reply> {
    const isOpen = isTrusted || this.allowsPrivate;
    // An address is connected to without a lookup.
    if (!isOpen && isIP(hostOf(url)) && !isPublicAddress(hostOf(url))) throw new Error(REFUSAL);

    const ending = new AbortController();
    const end = (): void => ending.abort(new Error(`No answer within ${timeoutMs / 1000} s`));
    const timer = setTimeout(end, timeoutMs);
    this.lifetime.signal.addEventListener('abort', end);
    try {
      const dispatcher = isOpen ? this.open : this.guarded;
      const options = {
        method,
        headers: { 'user-agent': 'Coppice', ...headers },
        body,
        dispatcher,
      };
      const reply = await request(url, { ...options, signal: ending.signal });
      let text = '';
      for await (const chunk of reply.body) if ((text += String(chunk)).length > MAX_TEXT) break;
      return {
        status: reply.statusCode,
        text,
        retryAfterMs: retryAfterOf(reply.headers['retry-after']),
      };
    } finally {
      clearTimeout(timer);
      this.lifetime.signal.removeEventListener('abort', end);
    }
  }
}

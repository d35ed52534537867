import type { IncomingMessage } from 'node:http';
import { Injectable } from '@nestjs/common';
import type { FastifyInstance } from 'fastify';
import { LRUCache } from 'lru-cache';
import { Config, Load, metrics } from '#platform';
import { GROUP_HEADER, VARIANTS_HEADER, isEntry } from '../audiences/audience.js';
import { hasCredentials } from '../visitors/visitors.js';
import { type Answer, send } from './answer.js';
import { Freshness, type Probe } from './freshness.js';

const OVERHEAD_BYTES = 1000;
const OF_PROXIES = [
  'x-forwarded-host',
  'x-forwarded-proto',
  'surrogate-capability',
  GROUP_HEADER,
  VARIANTS_HEADER,
];

/** What a proxy says counts only from a trusted one, so that is part of the key. */
export function requestKey(request: IncomingMessage): string {
  const { url, headers, socket } = request;
  const key = `${url}\n${headers.host}\n${headers['accept-language']}\n${isEntry(request)}`;
  const told = OF_PROXIES.map((name) => headers[name]).join('\n');
  return told.length < OF_PROXIES.length ? key : `${key}\n${told}\n${socket.remoteAddress}`;
}

export function sameMoment(a: Probe, b: Probe): boolean {
  return (
    a.policy === b.policy &&
    a.catalog.version === b.catalog.version &&
    a.state?.build === b.state?.build &&
    a.state?.version === b.state?.version
  );
}

/** Finished answers. Each is checked against Redis whenever it is used, so none is ever stale. */
@Injectable()
export class MemoryCache {
  private readonly entries: LRUCache<string, Answer> | undefined;

  constructor(
    private readonly freshness: Freshness,
    private readonly load: Load,
    config: Config,
  ) {
    const maxSize = config.env.COPPICE_MEMORY_CACHE_BYTES;
    if (maxSize === 0) return;
    this.entries = new LRUCache({
      maxSize,
      sizeCalculation: (answer, key) =>
        answer.body.length +
        key.length +
        Object.values(answer.headers).join().length +
        OVERHEAD_BYTES,
    });
  }

  keep(key: string, answer: Answer): void {
    if (answer.isLasting) this.entries?.set(key, answer);
  }

  async isCurrent({ stamps }: Pick<Answer, 'stamps'>): Promise<boolean> {
    const checks = stamps.map(async ([tree, stamp]) =>
      sameMoment(await this.freshness.probe(tree), stamp),
    );
    return !(await Promise.all(checks)).includes(false);
  }

  /** A hit is sent from the first hook, before validation and everything else that it has passed. */
  serveHits(fastify: FastifyInstance): void {
    const { entries } = this;
    if (!entries) return;
    const hits = metrics.answers.labels('hit');
    fastify.addHook('onRequest', ({ raw }, reply, next) => {
      const answer =
        raw.method === 'GET' && !hasCredentials(raw) ? entries.get(requestKey(raw)) : undefined;
      if (!answer) return next();
      this.isCurrent(answer).then(
        (current) => {
          if (!current || this.load.holdAnswer(reply.raw, answer.body)) return next();
          hits.inc();
          send(raw, reply.hijack().raw, answer);
        },
        () => next(),
      );
    });
  }
}

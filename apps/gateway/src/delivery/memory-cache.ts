import type { IncomingMessage } from 'node:http';
import { Injectable } from '@nestjs/common';
import type { FastifyInstance } from 'fastify';
import { LRUCache } from 'lru-cache';
import { Config } from '#platform';
import { type Answer, send } from './answer.js';
import { Freshness, type Probe } from './freshness.js';

interface Entry {
  tree: string;
  /** Taken before the answer was read, so the answer is at least this new. */
  stamp: Probe;
  answer: Answer;
}

const OVERHEAD_BYTES = 1000;

export function requestKey({ url, headers }: IncomingMessage): string {
  return `${url}\n${headers.host}\n${headers['accept-language']}`;
}

export function sameMoment(a: Probe, b: Probe): boolean {
  return (
    a.catalog.version === b.catalog.version &&
    a.state?.build === b.state?.build &&
    a.state?.version === b.state?.version
  );
}

/** Finished answers. Each is checked against Redis whenever it is used, so none is ever stale. */
@Injectable()
export class MemoryCache {
  private readonly entries: LRUCache<string, Entry> | undefined;

  constructor(
    private readonly freshness: Freshness,
    config: Config,
  ) {
    const maxSize = config.env.COPPICE_MEMORY_CACHE_BYTES;
    if (maxSize === 0) return;
    this.entries = new LRUCache({
      maxSize,
      sizeCalculation: ({ answer }, key) =>
        answer.body.length + key.length + String(answer.headers.xkey).length + OVERHEAD_BYTES,
    });
  }

  keep(key: string, entry: Entry): void {
    this.entries?.set(key, entry);
  }

  /** A hit is sent from the first hook, before validation and everything else that it has passed. */
  serveHits(fastify: FastifyInstance): void {
    const { entries } = this;
    if (!entries) return;
    fastify.addHook('onRequest', ({ raw }, reply, next) => {
      const entry = raw.method === 'GET' ? entries.get(requestKey(raw)) : undefined;
      if (!entry) return next();
      this.freshness.probe(entry.tree).then(
        (probe) =>
          sameMoment(probe, entry.stamp) ? send(raw, reply.hijack().raw, entry.answer) : next(),
        () => next(),
      );
    });
  }
}

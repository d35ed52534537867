import type { ServerResponse } from 'node:http';
import type { FastifyInstance } from 'fastify';
import { Problem } from '#contracts';
import type { Config } from '../config.js';

function overloaded(setting: string): Problem {
  return new Problem(
    503,
    'overloaded',
    `There are too many requests at once (${setting}). Try again shortly.`,
  );
}

/** Bounds the requests that a process works on and the bodies that it holds, and so its memory. */
export class Load {
  private requests = 0;
  private bodyBytes = 0;

  constructor(private readonly config: Config) {}

  /** A request counts once its body is there, so that a slow sender takes nobody's place. */
  admit(fastify: FastifyInstance): void {
    const { COPPICE_MAX_REQUESTS: max } = this.config.env;
    fastify.addHook('preValidation', ({ url }, { raw }, next) => {
      if (url.startsWith('/health/') || raw.closed) return next();
      if (this.requests >= max) return next(overloaded('COPPICE_MAX_REQUESTS'));
      this.requests++;
      whenAnswered(raw, () => this.requests--);
      next();
    });
  }

  /** Counts a part of a body until `release`. The problem if there is no room for it. */
  hold(bytes: number): Problem | undefined {
    if (this.bodyBytes + bytes > this.config.env.COPPICE_MAX_BUFFERED_BYTES)
      return overloaded('COPPICE_MAX_BUFFERED_BYTES');
    this.bodyBytes += bytes;
    return undefined;
  }

  release(bytes: number): void {
    this.bodyBytes -= bytes;
  }
}

export function whenAnswered(response: ServerResponse, release: () => unknown): void {
  if (response.closed) release();
  else response.once('close', release);
}

import type { ServerResponse } from 'node:http';
import type { FastifyInstance } from 'fastify';
import { Problem } from '#contracts';
import type { Config } from '../config.js';

/** A smaller answer fits into the socket's buffer. */
const LARGE_ANSWER_BYTES = 64_000;
const READS_ON_WITHIN_MS = 30_000;

export function overloaded(limit: string): Problem {
  return new Problem(
    503,
    'overloaded',
    `There are too many requests at once (${limit}). Try again shortly.`,
  );
}

function whenClosed(response: ServerResponse, then: () => void): void {
  const { socket } = response.req;
  if (response.closed || socket.destroyed) return then();
  if (response.socket) return void response.once('close', then);
  // A pipelined response that is still in line is never told that its client has left.
  let isTold = false;
  const tell = (): void => {
    socket.off('close', tell);
    if (!isTold) then();
    isTold = true;
  };
  socket.setMaxListeners(0).once('close', tell);
  response.once('close', tell);
}

/** Bounds the requests that a process works on and the bytes that it holds, and so its memory. */
export class Load {
  private requests = 0;
  private bodyBytes = 0;
  private answerBytes = 0;
  /** How many clients are reading each large answer. */
  private readonly readers = new Map<Buffer, number>();
  private readonly work = new WeakMap<ServerResponse, unknown>();

  constructor(private readonly config: Config) {}

  /** A request counts once its body is there, so that a slow sender takes nobody's place. */
  admit(fastify: FastifyInstance): void {
    const begin = (response: ServerResponse, handle: () => unknown): unknown => {
      if (this.requests >= this.config.env.COPPICE_MAX_REQUESTS)
        throw overloaded('COPPICE_MAX_REQUESTS');
      const outcome = handle();
      this.requests++;
      this.work.set(response, outcome);
      this.whenOver(response, () => this.requests--);
      return outcome;
    };
    fastify.addHook('onRoute', (route) => {
      const { url, handler } = route;
      if (url.startsWith('/health/')) return;
      route.handler = function (request, reply): unknown {
        return begin(reply.raw, () => handler.call(this, request, reply));
      };
    });
  }

  /** The work on a request goes on when its client gives up, so both must have ended. */
  whenOver(response: ServerResponse, release: () => unknown): void {
    whenClosed(response, () => {
      const outcome = this.work.get(response);
      if (outcome instanceof Promise) outcome.then(release, release);
      else release();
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

  /** Counts an answer until its client has read it. The problem if there is no room for it. */
  holdAnswer(response: ServerResponse, answer: Buffer): Problem | undefined {
    if (answer.length < LARGE_ANSWER_BYTES) return undefined;
    const others = this.readers.get(answer) ?? 0;
    if (others === 0) {
      // The last one may pass the limit, or an answer that is larger than it could never be sent.
      if (this.answerBytes >= this.config.env.COPPICE_MAX_BUFFERED_BYTES)
        return overloaded('COPPICE_MAX_BUFFERED_BYTES');
      this.answerBytes += answer.length;
    }
    this.readers.set(answer, others + 1);
    response.setTimeout(READS_ON_WITHIN_MS, () => response.destroy());
    whenClosed(response, () => {
      const left = (this.readers.get(answer) ?? 1) - 1;
      if (left > 0) return void this.readers.set(answer, left);
      this.readers.delete(answer);
      this.answerBytes -= answer.length;
    });
    return undefined;
  }
}

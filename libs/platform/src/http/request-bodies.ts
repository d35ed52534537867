import type { ServerResponse } from 'node:http';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { InvalidInput, LimitExceeded, type Problem } from '#contracts';
import type { Limits } from '../config.js';
import type { Load } from './load.js';
import { problemOfStatus } from './problems.js';

/** The route configuration of a handler that reads `request.raw` itself. */
export const STREAMED_BODY = { streamedBody: true };

const ARRIVES_WITHIN_MS = 60_000;

/** Bodies are JSON, and may be empty, except on routes that stream theirs. */
export function parseBodies(fastify: FastifyInstance, limits: Limits, load: Load): void {
  const parseJson = fastify.getDefaultJsonParser('error', 'error');
  // Escapes can make the JSON of a node several times the size of the node.
  const maxBytes = Math.max(limits.nodeBytes * 4, 1_000_000);

  // A parser is not given the reply.
  const responses = new WeakMap<FastifyRequest, ServerResponse>();
  fastify.addHook('preParsing', (request, reply, _, next) => {
    if (request.method !== 'GET') responses.set(request, reply.raw);
    next();
  });

  fastify.removeAllContentTypeParsers();
  fastify.addContentTypeParser('*', (request, body, done) => {
    if ('streamedBody' in request.routeOptions.config) return done(null);
    const chunks: Buffer[] = [];
    let [size, held] = [0, 0];
    let refusal: Problem | undefined;
    // Or a sender that stops half-way would keep its share of the room.
    const overdue = setTimeout(() => request.raw.destroy(), ARRIVES_WITHIN_MS);
    const drop = (): void => {
      load.release(held);
      held = chunks.length = 0;
    };
    load.whenOver(responses.get(request)!, () => {
      clearTimeout(overdue);
      body.off('data', collect);
      drop();
    });
    function collect(chunk: Buffer): void {
      size += chunk.length;
      if (size > maxBytes || (refusal ??= load.hold(chunk.length))) return drop();
      chunks.push(chunk);
      held += chunk.length;
    }
    const finish = (): void => {
      clearTimeout(overdue);
      // Refused only now: a sender that is cut off half-way never reads the answer.
      if (size > maxBytes) {
        const detail = `The body is too large: a node may hold ${limits.nodeBytes} bytes`;
        return done(new LimitExceeded(detail, 'COPPICE_MAX_NODE_BYTES'));
      }
      if (refusal || size === 0) return done(refusal ?? null);
      if (!/^application\/([\w.-]+\+)?json\b/i.test(request.headers['content-type'] ?? '')) {
        return done(problemOfStatus(415, 'Send the body with Content-Type: application/json.'));
      }
      let json: string;
      try {
        json = new TextDecoder('utf-8', { fatal: true }).decode(Buffer.concat(chunks.splice(0)));
      } catch {
        return done(InvalidInput.at('body', 'Is not valid UTF-8'));
      }
      void parseJson(request, json, (error, value) =>
        done(error && InvalidInput.at('body', 'Is not valid JSON'), value),
      );
    };
    body.on('data', collect).on('end', finish);
  });
}

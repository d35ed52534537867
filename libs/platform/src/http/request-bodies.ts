import type { FastifyInstance } from 'fastify';
import { InvalidInput, LimitExceeded } from '#contracts';
import type { Limits } from '../config.js';
import { problemOfStatus } from './problems.js';

/** The route configuration of a handler that reads `request.raw` itself. */
export const STREAMED_BODY = { streamedBody: true };

/** Bodies are JSON, and may be empty, except on routes that stream theirs. */
export function parseBodies(fastify: FastifyInstance, limits: Limits): void {
  const parseJson = fastify.getDefaultJsonParser('error', 'error');
  // Escapes can make the JSON of a node several times the size of the node.
  const maxBytes = Math.max(limits.nodeBytes * 4, 1_000_000);

  fastify.removeAllContentTypeParsers();
  fastify.addContentTypeParser('*', (request, body, done) => {
    if ('streamedBody' in request.routeOptions.config) return done(null);
    const chunks: Buffer[] = [];
    let size = 0;
    const collect = (chunk: Buffer): void => {
      size += chunk.length;
      if (size <= maxBytes) chunks.push(chunk);
    };
    const finish = (): void => {
      // Refused only now: a sender that is cut off half-way never reads the answer.
      if (size > maxBytes) {
        const detail = `The body is too large: a node may hold ${limits.nodeBytes} bytes`;
        return done(new LimitExceeded(detail, 'COPPICE_MAX_NODE_BYTES'));
      }
      if (size === 0) return done(null);
      if (!/^application\/([\w.-]+\+)?json\b/i.test(request.headers['content-type'] ?? '')) {
        return done(problemOfStatus(415, 'Send the body with Content-Type: application/json.'));
      }
      let json: string;
      try {
        json = new TextDecoder('utf-8', { fatal: true }).decode(Buffer.concat(chunks));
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

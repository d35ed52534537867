import { PassThrough } from 'node:stream';
import { finished } from 'node:stream/promises';
import type { FastifyInstance } from 'fastify';
import { withinTime } from '#platform';

const PATIENCE_MS = 5000;

/**
 * A service may refuse a body that is still on its way, and the proxy then hangs up. A sender who
 * is cut off never reads the answer, so the rest of the body is taken first.
 */
export function letSendersFinish(scope: FastifyInstance): void {
  scope.addHook('preHandler', (request, _, next) => {
    const { raw } = request;
    if (request.body === raw) {
      const copy = new PassThrough().on('error', () => undefined);
      request.body = raw.on('error', (error) => copy.destroy(error)).pipe(copy);
    }
    next();
  });
  scope.addHook('onSend', ({ raw }, _, payload, next) => {
    if (raw.complete) return next(null, payload);
    const send = (): void => next(null, payload);
    withinTime(PATIENCE_MS, () => finished(raw.unpipe().resume())).then(send, send);
  });
}

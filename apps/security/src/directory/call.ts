import { type ExecutionContext, createParamDecorator } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { type Principal, actorOf } from '#access';

/** Where a change comes from. */
export interface Origin {
  name: string | null;
  address: string | null;
  /** Called if the change is stored and Redis has yet to get it. */
  notYetEnforced?: () => void;
}

export interface Call extends Origin {
  actor: Principal;
}

export const BY_ITSELF: Origin = { name: 'coppice', address: null };

/** The request's `Call`. It answers 202 for a change that is not enforced yet. */
export const Calling = createParamDecorator((_: unknown, context: ExecutionContext): Call => {
  const http = context.switchToHttp();
  const actor = actorOf(http.getRequest<FastifyRequest>());
  return {
    actor,
    name: actor.name,
    address: actor.request?.address ?? null,
    notYetEnforced: () => void http.getResponse<FastifyReply>().status(202),
  };
});

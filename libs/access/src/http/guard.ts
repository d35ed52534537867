import {
  type CanActivate,
  type ExecutionContext,
  Injectable,
  createParamDecorator,
} from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Unauthorized } from '#contracts';
import { Config, cookieOf, isPublic } from '#platform';
import { AccessModel } from '../model/access-model.js';
import type { Principal } from '../rights/principal.js';
import { RULE, type Rule, enforce } from './rules.js';

export const SESSION_COOKIE = 'coppice_session';

/** These two are a site's, and only delivery reads them. */
export const MEMBER_COOKIE = 'coppice_member';
export const REALMS_COOKIE = 'coppice_realms';

type Request = FastifyRequest<{ Params: { tree?: string } }>;

const actors = new WeakMap<FastifyRequest, Principal>();

export function actorIfAny(request: FastifyRequest): Principal | undefined {
  return actors.get(request);
}

export function actorOf(request: FastifyRequest): Principal {
  const actor = actors.get(request);
  if (!actor) throw new Error('A public route has no actor.');
  return actor;
}

/** The `Principal` of the request's token. */
export const Actor = createParamDecorator((_: unknown, context: ExecutionContext) =>
  actorOf(context.switchToHttp().getRequest<FastifyRequest>()),
);

export function bearerIn(authorization: string | undefined): string | undefined {
  return /^Bearer +(\S+)$/i.exec(authorization ?? '')?.[1];
}

/** Guards every route of a process by its rule, unless the route is marked `@Public()`. */
@Injectable()
export class AccessGuard implements CanActivate {
  constructor(
    private readonly model: AccessModel,
    private readonly config: Config,
  ) {}

  canActivate(context: ExecutionContext): true | Promise<true> {
    if (isPublic(context)) return true;
    const http = context.switchToHttp();
    http.getResponse<FastifyReply>().header('cache-control', 'no-store');
    const rule = Reflect.getMetadata(RULE, context.getHandler()) as Rule | undefined;
    return this.admit(http.getRequest<Request>(), rule);
  }

  private async admit(request: Request, rule: Rule | undefined): Promise<true> {
    const { authorization } = request.headers;
    const token = authorization ? bearerIn(authorization) : cookieOf(request, SESSION_COOKIE);
    if (!token) throw new Unauthorized('Log in, and send "Authorization: Bearer <token>".');
    const actor = await this.model.authenticate(token, this.config.addressOf(request.raw));
    if (!actor) throw new Unauthorized('The token is unknown, expired or revoked.');
    actors.set(request, actor);
    enforce(rule, actor, request.params.tree);
    return true;
  }
}

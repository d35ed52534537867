import {
  type CanActivate,
  type ExecutionContext,
  Injectable,
  applyDecorators,
  createParamDecorator,
} from '@nestjs/common';
import { ApiBearerAuth, ApiTags } from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Problem, Unavailable } from '#contracts';
import { isPublic, pause } from '#platform';
import { AccessModel, type Grant } from './access-model.js';

export const SESSION_COOKIE = 'coppice_session';

const SESSION = new RegExp(`(?:^|;\\s*)${SESSION_COOKIE}=([\\w-]+)`);
const WAIT_FOR_MODEL_MS = 3000;

const grants = new WeakMap<FastifyRequest, Grant>();

export function actorOf(request: FastifyRequest): Grant {
  const grant = grants.get(request);
  if (!grant) throw new Error('A public route has no actor.');
  return grant;
}

/** The `Grant` of the request's token. */
export const Actor = createParamDecorator((_: unknown, context: ExecutionContext) =>
  actorOf(context.switchToHttp().getRequest<FastifyRequest>()),
);

/** Documents a controller's routes as needing a token. */
export function AdminApi(area: string): ClassDecorator & MethodDecorator {
  return applyDecorators(ApiTags(area), ApiBearerAuth());
}

/** Guards every route of a process, unless the route is marked `@Public()`. */
@Injectable()
export class TokenGuard implements CanActivate {
  constructor(private readonly model: AccessModel) {}

  canActivate(context: ExecutionContext): true | Promise<true> {
    if (isPublic(context)) return true;
    const http = context.switchToHttp();
    http.getResponse<FastifyReply>().header('cache-control', 'no-store');
    return this.admit(http.getRequest<FastifyRequest>());
  }

  private async admit(request: FastifyRequest): Promise<true> {
    const { authorization, cookie = '' } = request.headers;
    const token = (
      authorization ? /^Bearer +(\S+)$/i.exec(authorization) : SESSION.exec(cookie)
    )?.[1];
    if (!token) throw new Unauthorized('Log in, and send "Authorization: Bearer <token>".');

    // After a loss of Redis the model is back within a moment, which is worth waiting for.
    const deadline = Date.now() + WAIT_FOR_MODEL_MS;
    let grant = await this.model.grantOf(token);
    while (grant === 'missing') {
      if (Date.now() > deadline) throw new Unavailable('Tokens cannot be checked at the moment.');
      await pause(50);
      grant = await this.model.grantOf(token);
    }
    if (!grant) throw new Unauthorized('The token is unknown, expired or revoked.');
    grants.set(request, grant);
    return true;
  }
}

class Unauthorized extends Problem {
  constructor(detail: string) {
    super(401, 'unauthorized', detail);
  }
}

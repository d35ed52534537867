import type { CallHandler, ExecutionContext, NestInterceptor } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { type Observable, from, lastValueFrom } from 'rxjs';
import { traced } from '../telemetry.js';

export class TraceRequests implements NestInterceptor {
  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    const { method, routeOptions, headers } = context.switchToHttp().getRequest<FastifyRequest>();
    const handle = (): Promise<unknown> => lastValueFrom(next.handle());
    return from(traced(`${method} ${routeOptions.url}`, headers.traceparent?.toString(), handle));
  }
}

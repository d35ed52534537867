import {
  type CallHandler,
  type ExecutionContext,
  type NestInterceptor,
  UseInterceptors,
  applyDecorators,
} from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { type Observable, map } from 'rxjs';
import { AdminApi } from '#access';
import { REVISION_HEADER, type Revision, formatRevision } from '#contracts';
import { Resumable } from '#idempotency';

/** An answer, with the revision from which on its change can be read. */
export class Written<Answer> {
  constructor(
    readonly answer: Answer,
    readonly revision: Revision,
  ) {}
}

class SendRevision implements NestInterceptor {
  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    return next.handle().pipe(
      map((result: unknown) => {
        if (!(result instanceof Written)) return result;
        const reply = context.switchToHttp().getResponse<FastifyReply>();
        reply.header(REVISION_HEADER, formatRevision(result.revision));
        return result.answer as unknown;
      }),
    );
  }
}

/** For this service's controllers, whose handlers may return a `Written`. */
export function ContentApi(area: string): ClassDecorator {
  return applyDecorators(AdminApi(area), Resumable(), UseInterceptors(new SendRevision()));
}

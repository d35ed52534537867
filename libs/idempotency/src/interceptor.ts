import {
  type CallHandler,
  type ExecutionContext,
  Injectable,
  Module,
  type NestInterceptor,
  type OnModuleInit,
  SetMetadata,
} from '@nestjs/common';
import { APP_INTERCEPTOR } from '@nestjs/core';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { mongo } from 'mongoose';
import { type Observable, from, lastValueFrom } from 'rxjs';
import { actorIfAny } from '#access';
import { InvalidInput, Problem } from '#contracts';
import { Mongo, MongoModule, collectionOf } from '#platform';
import { KeyedRequest, type RequestDoc } from './keyed-request.js';

const KEPT_SECONDS = 24 * 3600;
const RESUMABLE = Symbol('resumable');

/** For a controller that makes every change in a `Step`, so that a try that was cut short can run again. */
export function Resumable(): ClassDecorator {
  return SetMetadata(RESUMABLE, true);
}

/** Answers a repeated write as it was answered first. */
@Injectable()
class Idempotency implements NestInterceptor, OnModuleInit {
  private readonly requests: mongo.Collection<RequestDoc>;

  constructor(mongo: Mongo) {
    this.requests = collectionOf(mongo.database('requests'), 'requests');
  }

  async onModuleInit(): Promise<void> {
    await this.requests.createIndex({ at: 1 }, { expireAfterSeconds: KEPT_SECONDS });
  }

  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    const request = context.switchToHttp().getRequest<FastifyRequest>();
    const { method, url, body, headers } = request;
    const key = headers['idempotency-key'];
    const actor =
      key === undefined || method === 'GET' || method === 'HEAD' ? undefined : actorIfAny(request);
    if (!actor) return next.handle();
    if (typeof key !== 'string' || !/^[!-~]{1,255}$/.test(key))
      throw InvalidInput.at(
        'Idempotency-Key',
        'Must be 1 to 255 characters of ASCII, without spaces',
      );

    // A file is streamed, so its length stands for it.
    const content = body ?? Number(headers['content-length'] ?? 0);
    const keyed = new KeyedRequest(this.requests, actor, key, [
      method,
      url,
      headers['if-match'],
      content,
    ]);
    return from(this.once(keyed, context, () => lastValueFrom(next.handle())));
  }

  private async once(
    keyed: KeyedRequest,
    context: ExecutionContext,
    handle: () => Promise<unknown>,
  ): Promise<unknown> {
    const reply = context.switchToHttp().getResponse<FastifyReply>();
    const earlier = await keyed.begin();
    if (typeof earlier === 'object') {
      reply.status(earlier.status).headers({ ...earlier.headers, 'idempotent-replayed': 'true' });
      return earlier.body;
    }
    if (earlier === 'unanswered' && !Reflect.hasMetadata(RESUMABLE, context.getClass())) {
      const detail =
        'A request with this Idempotency-Key is under way, or was cut short. If this lasts, look whether it has taken effect, and use a new key.';
      throw new Problem(409, 'idempotency-key-in-use', detail);
    }

    const body = await handle().catch(async (error: unknown) => {
      if (error instanceof Problem && error.status < 500) await keyed.forget();
      throw error;
    });
    const kept = reply.sent
      ? keyed.forget()
      : keyed.keep({ status: reply.statusCode, headers: reply.getHeaders(), body });
    // The change is made, and its caller must hear so.
    await kept.catch(() => undefined);
    return body;
  }
}

@Module({
  imports: [MongoModule],
  providers: [{ provide: APP_INTERCEPTOR, useClass: Idempotency }],
})
export class IdempotencyModule {}

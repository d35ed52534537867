import { Injectable } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { FastifyInstance, LightMyRequestResponse } from 'fastify';
import { Problem, type ProblemDetails } from '#contracts';
import type { Visit } from '#delivery';

/** Asks the gateway's own routes as the visitor would, so that search and media decide what they show. */
@Injectable()
export class OwnRequests {
  constructor(private readonly http: HttpAdapterHost) {}

  async get({ request, origin, grounds }: Visit, url: string): Promise<LightMyRequestResponse> {
    const { authorization, cookie } = request.headers;
    const headers = {
      host: origin.host,
      ...(authorization && { authorization }),
      ...(cookie && { cookie }),
    };
    const remoteAddress = grounds.config.addressOf(request).replace('unknown', '0.0.0.0');
    const reply = await this.http.httpAdapter
      .getInstance<FastifyInstance>()
      .inject({ url, headers, remoteAddress });
    if (reply.statusCode >= 400) throw Problem.from(reply.json<ProblemDetails>());
    return reply;
  }
}

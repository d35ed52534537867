import { STATUS_CODES } from 'node:http';
import {
  type ArgumentMetadata,
  type ArgumentsHost,
  Catch,
  type ExceptionFilter,
  HttpException,
  type PipeTransform,
} from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import { Problem, Unavailable, parseInput } from '#contracts';
import type { Logger } from '../logger.js';
import { metrics } from '../metrics/metrics.js';
import { messageOf } from '../retry.js';
import { isOutage } from '../servers/outage.js';

export const PROBLEM_JSON = 'application/problem+json; charset=utf-8';

export function problemOfStatus(status: number, detail: string): Problem {
  const kind = (STATUS_CODES[status] ?? 'error').toLowerCase().replaceAll(' ', '-');
  return new Problem(status, kind, detail);
}

const sent = new WeakMap<FastifyReply, Problem>();

export function problemSentBy(reply: FastifyReply): Problem | undefined {
  return sent.get(reply);
}

export function sendProblem(reply: FastifyReply, problem: Problem): void {
  sent.set(reply, problem);
  metrics.problems.inc({ status: problem.status });
  if (problem.status === 503) reply.header('retry-after', '1');
  if (problem.status === 401) reply.header('www-authenticate', 'Bearer');
  reply
    .status(problem.status)
    .header('cache-control', 'no-store')
    .headers(problem.headers)
    .type(PROBLEM_JSON)
    .send(JSON.stringify(problem));
}

/** The one place where errors become HTTP. */
@Catch()
export class ProblemFilter implements ExceptionFilter {
  constructor(private readonly logger: Logger) {}

  catch(error: unknown, host: ArgumentsHost): void {
    sendProblem(host.switchToHttp().getResponse<FastifyReply>(), this.problemOf(error));
  }

  private problemOf(error: unknown): Problem {
    if (error instanceof Problem) return error;
    if (error instanceof HttpException) return problemOfStatus(error.getStatus(), error.message);
    if (isOutage(error)) {
      this.logger.info(`A request met an outage: ${messageOf(error)}`, error);
      return new Unavailable('A server that this request needs does not answer. Try again.');
    }
    this.logger.error(`A request failed: ${messageOf(error)}`, error);
    return problemOfStatus(500, 'The request failed; the log has the cause.');
  }
}

/** Checks the parameters that carry a schema, and names each bad member by its path. */
export class SchemaPipe implements PipeTransform {
  transform(value: unknown, { schema, data }: ArgumentMetadata): unknown {
    return schema instanceof z.ZodType ? parseInput(schema, value, data) : value;
  }
}

import type { LoggerService } from '@nestjs/common';
import { isSpanContextValid } from '@opentelemetry/api';
import { type Level, type Logger as Pino, destination, pino } from 'pino';
import { spanOf } from './telemetry.js';

function traceIds(about: unknown): object {
  const span = spanOf(about);
  return span && isSpanContextValid(span) ? { trace_id: span.traceId, span_id: span.spanId } : {};
}

/** An error may quote the URL that it was given, or project code a header. */
function withoutSecrets(line: string): string {
  return line
    .replace(/(?<=:\/\/)[^\s"/@]+@/g, '***@')
    .replace(/(?<=\bBearer |\bwhsec_)[\w+/=.~-]{16,}/g, '***');
}

/** JSON lines on standard error. */
export class Logger {
  private readonly pino: Pino;

  constructor(name: string, level: Level | 'silent') {
    this.pino = pino(
      { name, level, hooks: { streamWrite: withoutSecrets } },
      destination({ dest: 2, sync: true }),
    );
  }

  /** Nest talks a lot while it starts, and its failures reach us as exceptions anyway. */
  forNest(): LoggerService {
    const quietly = (message: unknown): void => this.debug(message);
    return { log: quietly, warn: quietly, error: (message: unknown) => this.info(message) };
  }

  debug(message: unknown, details?: unknown): void {
    this.write('debug', message, details);
  }

  info(message: unknown, details?: unknown): void {
    this.write('info', message, details);
  }

  warn(message: unknown, details?: unknown): void {
    this.write('warn', message, details);
  }

  error(message: unknown, details?: unknown): void {
    this.write('error', message, details);
  }

  private write(level: Level, message: unknown, details?: unknown): void {
    // Only the stack: a client's error object can hold the command that failed, password and all.
    const members = details instanceof Error ? { stack: details.stack } : { details };
    this.pino[level]({ ...traceIds(details), ...members }, String(message));
  }
}

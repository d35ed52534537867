import type { LoggerService } from '@nestjs/common';
import { type Level, type Logger as Pino, destination, pino } from 'pino';

/** JSON lines on standard error. Nest's own start-up chatter counts as debugging. */
export class Logger implements LoggerService {
  private readonly pino: Pino;

  constructor(name: string, level: Level | 'silent') {
    this.pino = pino({ name, level }, destination({ dest: 2, sync: true }));
  }

  log(message: unknown): void {
    this.write('debug', message);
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
    this.pino[level](members, String(message));
  }
}

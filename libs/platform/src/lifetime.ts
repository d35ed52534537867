import { setMaxListeners } from 'node:events';
import { Activity } from './activity.js';
import type { Logger } from './logger.js';
import { FailureStreak, messageOf, pause, withinTime } from './retry.js';

export interface Repeating {
  /** Runs the task now, or once more if it is running. */
  wake(): void;
}

const GRACE_MS = 4000;

/** Owns a process's background work and connections, and ends them in a safe order. */
export class Lifetime {
  private readonly ending = new AbortController();
  private readonly tasks = new Set<Promise<unknown>>();
  private readonly closers: (() => unknown)[] = [];
  readonly signal: AbortSignal = this.ending.signal;

  constructor(
    private readonly logger: Logger,
    readonly activity = new Activity(),
  ) {
    setMaxListeners(0, this.signal);
  }

  spawn(name: string, work: () => Promise<unknown>): void {
    const task = work()
      .catch((error: unknown) => {
        if (!this.signal.aborted) this.logger.error(`${name} failed: ${messageOf(error)}`, error);
      })
      .finally(() => this.tasks.delete(task));
    this.tasks.add(task);
  }

  /** Repeats a look for work, which may wait for longer while the process rests. */
  poll(name: string, pauseMs: number, work: () => Promise<unknown>): Repeating {
    const { activity } = this;
    let isAsleep = false;
    const nextPause = (): number => {
      isAsleep = activity.isResting;
      return isAsleep ? Math.max(pauseMs, activity.restMs) : pauseMs;
    };
    const loop = this.repeat(name, nextPause, work);
    activity.onWake(() => isAsleep && loop.wake());
    return loop;
  }

  /** Runs a task now and after each pause. It is retried, and logged once if it keeps failing. */
  repeat(name: string, pauseMs: number | (() => number), work: () => Promise<unknown>): Repeating {
    let woken = false;
    let interrupt = (): void => undefined;
    const wake = (): void => {
      woken = true;
      interrupt();
    };
    this.signal.addEventListener('abort', wake);

    this.spawn(name, async () => {
      const failures = new FailureStreak();
      while (!this.signal.aborted) {
        woken = false;
        try {
          await work();
          failures.end();
        } catch (error) {
          if (failures.isWorthTelling()) {
            this.logger.warn(`${name} fails and is being retried: ${messageOf(error)}`);
          }
          await pause(200, this.signal);
          continue;
        }
        if (woken) continue;
        await new Promise<void>((resolve) => {
          const timer = setTimeout(resolve, typeof pauseMs === 'number' ? pauseMs : pauseMs());
          interrupt = () => {
            clearTimeout(timer);
            resolve();
          };
        });
      }
    });
    return { wake };
  }

  /** Closers run after the background work has ended, last one first. */
  onEnd(close: () => unknown): void {
    this.closers.push(close);
  }

  async end(): Promise<void> {
    this.ending.abort();
    // A server that is down must not keep the process from ending.
    const note = (error: unknown): void => this.logger.debug('Closing failed', error);
    await withinTime(GRACE_MS, () => Promise.all(this.tasks)).catch(note);
    for (const close of this.closers.splice(0).reverse()) {
      await withinTime(GRACE_MS, close).catch(note);
    }
  }
}

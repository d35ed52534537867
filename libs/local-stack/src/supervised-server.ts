import { launch, type ServerPlan } from './launch.js';
import type { Ports } from './servers/recipe.js';
import { explained, messageOf, StackError } from './stack-error.js';
import type { TetheredProcess } from './system/tethered-process.js';
import type { LocalServer, Say } from './types.js';

const FIRST_BACKOFF_MS = 100;
const LONGEST_BACKOFF_MS = 10_000;
/** A server that has run this long is no longer in a crash loop. */
const STABLE_MS = 30_000;

interface Observer {
  say: Say;
  onPidChange: () => void;
}

/** Keeps a server running on its ports until it is told to stop. */
export class SupervisedServer implements LocalServer {
  private current: TetheredProcess | undefined;
  /** Aborted while the server is meant to be down, which also cancels a start under way. */
  private wanted = new AbortController();
  private turns: Promise<unknown> = Promise.resolve();
  private restartTimer: NodeJS.Timeout | undefined;
  private backoffMs = FIRST_BACKOFF_MS;
  private retired = false;

  constructor(
    private readonly plan: ServerPlan,
    private readonly ports: Ports,
    running: TetheredProcess,
    private readonly observer: Observer,
  ) {
    this.watch(running);
  }

  get pid(): number | undefined {
    return this.current?.running ? this.current.pid : undefined;
  }

  async start(): Promise<void> {
    const { label } = this.plan;
    if (this.retired) throw new StackError(`${label} belongs to a stack that has been stopped.`);
    if (this.wanted.signal.aborted) this.wanted = new AbortController();
    const { signal } = this.wanted;
    try {
      await this.inTurn(async () => {
        if (this.current?.running) return;
        this.watch(await launch(this.plan, this.ports, signal));
        this.observer.onPidChange();
      });
    } catch (error) {
      if (signal.aborted) throw new StackError(`${label} was stopped while it was starting.`);
      throw explained(error);
    }
  }

  stop(): Promise<void> {
    this.wanted.abort();
    clearTimeout(this.restartTimer);
    return this.inTurn(async () => {
      const stopping = this.current;
      this.current = undefined;
      await stopping?.stop();
      this.observer.onPidChange();
    });
  }

  /** Stops for good: the data folder is about to be released. */
  retire(): Promise<void> {
    this.retired = true;
    return this.stop();
  }

  private inTurn(step: () => Promise<void>): Promise<void> {
    const result = this.turns.then(step);
    this.turns = result.catch(() => {});
    return result;
  }

  private watch(running: TetheredProcess): void {
    const since = performance.now();
    this.current = running;
    void running.ended.then((ending) => {
      if (this.current !== running) return;
      this.observer.onPidChange();
      if (performance.now() - since > STABLE_MS) this.backoffMs = FIRST_BACKOFF_MS;
      this.restartLater(
        `${this.plan.label} ended unexpectedly (${ending}); see ${running.log.path}`,
      );
    });
  }

  private restartLater(problem: string): void {
    const { signal } = this.wanted;
    if (signal.aborted) return;
    clearTimeout(this.restartTimer);
    this.restartTimer = setTimeout(() => void this.restart(signal), this.backoffMs);
    this.backoffMs = Math.min(this.backoffMs * 2, LONGEST_BACKOFF_MS);
    this.observer.say(problem);
  }

  private async restart(signal: AbortSignal): Promise<void> {
    try {
      await this.start();
      this.observer.say(`${this.plan.label} is running again`);
    } catch (error) {
      if (!signal.aborted) this.restartLater(messageOf(error));
    }
  }
}

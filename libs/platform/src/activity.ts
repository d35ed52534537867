import { withinTime } from './retry.js';

const AWAKE_MS = 4000;
const WAKING_MS = 1000;

/**
 * Whether a process has had anything to do of late. An embedded platform sees every request and
 * event itself, so while there are none it can look for work less often.
 */
export class Activity {
  private stirredAt = performance.now();
  private readonly sleepers = new Set<() => unknown>();

  /** `restMs` is the pause between looks at rest. With 0 it never rests. */
  constructor(readonly restMs = 0) {}

  get isResting(): boolean {
    return this.restMs > 0 && performance.now() - this.stirredAt > AWAKE_MS;
  }

  onWake(sleeper: () => unknown): void {
    this.sleepers.add(sleeper);
  }

  /** After a rest it gives a promise of the sleepers' catching up, which never rejects. */
  stir(): Promise<unknown> | undefined {
    const wasResting = this.isResting;
    this.stirredAt = performance.now();
    if (!wasResting) return undefined;
    const waking = [...this.sleepers].map((wake) => withinTime(WAKING_MS, wake));
    return Promise.allSettled(waking);
  }
}

import { messageOf, pause } from '../retry.js';

const TIMEOUT_MS = 2000;

/** What a process needs in order to be ready. A check fails by throwing. */
export class Health {
  private readonly checks = new Map<string, () => unknown>();

  add(name: string, check: () => unknown): void {
    this.checks.set(name, check);
  }

  /** The failing checks, each with its reason. */
  async failures(): Promise<[name: string, reason: string][]> {
    const finished = new AbortController();
    const late = pause(TIMEOUT_MS, finished.signal).then(() => 'No answer in time');
    const outcomes = await Promise.all(
      [...this.checks].map(async ([name, check]): Promise<[string, string][]> => {
        const outcome = Promise.resolve()
          .then(check)
          .then(() => undefined, messageOf);
        const reason = await Promise.race([outcome, late]);
        return reason === undefined ? [] : [[name, reason]];
      }),
    );
    finished.abort();
    return outcomes.flat();
  }
}

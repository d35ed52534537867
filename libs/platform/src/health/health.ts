import { messageOf, withinTime } from '../retry.js';

const TIMEOUT_MS = 2000;

/** What a process needs in order to be ready. A check fails by throwing. */
export class Health {
  private readonly checks = new Map<string, () => unknown>();

  add(name: string, check: () => unknown): void {
    this.checks.set(name, check);
  }

  /** The failing checks, each with its reason. */
  async failures(): Promise<[name: string, reason: string][]> {
    const outcomes = await Promise.all(
      [...this.checks].map(async ([name, check]): Promise<[string, string][]> => {
        const reason = await withinTime(TIMEOUT_MS, check).then(() => undefined, messageOf);
        return reason === undefined ? [] : [[name, reason]];
      }),
    );
    return outcomes.flat();
  }
}

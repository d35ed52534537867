import type { Socket } from 'node:net';
import { setImmediate } from 'node:timers/promises';
import { Semaphore, withTimeout } from 'async-mutex';
import { Unavailable } from '#contracts';
import { overloaded } from '#platform';
import type { Room } from '#read-model';

const PATIENCE_MS = 10_000;

/** A large tree takes a hundred megabytes to assemble, so a process makes few at once. */
const places = withTimeout(new Semaphore(2), PATIENCE_MS, overloaded('large reads'));

export class NobodyWaits extends Unavailable {
  constructor() {
    super('The answer is no longer waited for.');
  }
}

/** One request's place among the large reads. It is asked for when needed, and kept until `end`. */
export class Turn implements Room {
  private place: Promise<[number, () => void]> | undefined;
  private isOver = false;

  /** A request that a process makes to itself has no real socket. */
  constructor(private readonly client: Partial<Pick<Socket, 'readable'>>) {}

  get isAskedFor(): boolean {
    return this.place !== undefined;
  }

  async take(): Promise<void> {
    // Project code may read on after its answer has gone.
    if (!this.isOver) await (this.place ??= places.acquire());
    // That a client has left is read one turn of the event loop after its request.
    await setImmediate();
    if (this.isOver || this.client.readable === false) throw new NobodyWaits();
  }

  end(): void {
    this.isOver = true;
    this.place?.then(
      ([, release]) => release(),
      () => undefined,
    );
  }
}

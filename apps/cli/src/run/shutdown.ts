type Closer = () => unknown;

/** Closes what was started, last first, on a signal or a failure. */
export class Shutdown {
  private readonly closers: Closer[] = [];
  private closing: Promise<void> | undefined;

  constructor() {
    // npm passes on a Ctrl-C that the terminal has already sent, so a second signal must be harmless.
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => this.exit());
  }

  get begun(): boolean {
    return this.closing !== undefined;
  }

  add(closer: Closer): void {
    this.closers.push(closer);
  }

  exit(): void {
    void this.close().finally(() => process.exit(0));
  }

  /** Runs a start-up, and undoes it if it fails. */
  async guard(start: () => Promise<void>): Promise<void> {
    try {
      await start();
    } catch (error) {
      if (this.begun) return;
      await this.close();
      throw error;
    }
  }

  private close(): Promise<void> {
    return (this.closing ??= (async () => {
      for (let closer = this.closers.pop(); closer; closer = this.closers.pop()) {
        await Promise.resolve().then(closer).catch(console.error);
      }
    })());
  }
}

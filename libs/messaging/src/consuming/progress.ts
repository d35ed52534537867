/** Tells a consumer that is idle from one that is stuck or cut off. */
export class Progress {
  private lastContact: number | undefined;
  private readonly busySince = new Map<number, number>();

  /** The offset that each of its partitions is consumed up to. */
  positions = new Map<number, number>();

  constructor(private readonly stallMs: number) {}

  contact(): void {
    this.lastContact = performance.now();
  }

  async during(partition: number, work: () => Promise<void>): Promise<void> {
    this.busySince.set(partition, performance.now());
    try {
      await work();
    } finally {
      this.busySince.delete(partition);
    }
  }

  lagBehind(ends: number[]): number {
    let lag = 0;
    for (const [partition, next] of this.positions)
      lag += Math.max(0, (ends[partition] ?? 0) - next);
    return lag;
  }

  check(): void {
    const longAgo = performance.now() - this.stallMs;
    if (this.lastContact === undefined) throw new Error('Has not reached the log yet');
    if (this.lastContact < longAgo) throw new Error('Has lost the log');
    for (const [partition, since] of this.busySince) {
      if (since < longAgo) throw new Error(`Makes no progress on partition ${partition}`);
    }
  }
}

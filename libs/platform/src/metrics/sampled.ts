import { Gauge, type Registry } from 'prom-client';
import { withinTime } from '../retry.js';

const PATIENCE_MS = 3000;

type Labels<Label extends string> = Record<Label, string>;

/** A gauge that is read when it is asked for. A reading that fails is left out, not shown as 0. */
export class Sampled<Label extends string> {
  private readonly sources: [Labels<Label>, () => Promise<number>][] = [];
  private readonly gauge: Gauge<Label>;

  constructor(
    registry: Registry,
    readonly name: string,
    help: string,
    labelNames: Label[],
  ) {
    const collect = (): Promise<void> => this.collect();
    this.gauge = new Gauge({ name, help, labelNames, registers: [registry], collect });
  }

  watch(labels: Labels<Label>, read: () => Promise<number>): void {
    this.sources.push([labels, read]);
  }

  private async collect(): Promise<void> {
    const readings = await Promise.all(
      this.sources.map(async ([labels, read]) => ({
        labels,
        value: await withinTime(PATIENCE_MS, read).catch(() => undefined),
      })),
    );
    this.gauge.reset();
    for (const { labels, value } of readings)
      if (value !== undefined) this.gauge.set(labels, value);
  }
}

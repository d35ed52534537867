import { setTimeout } from 'node:timers/promises';
import type { Finding } from './finding.js';

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)] ?? NaN;
}

/**
 * The median milliseconds of each piece of work. They take turns, so that noise hits all alike.
 * With `restMs` each starts on a quiet machine, and none pays for what another leaves running.
 */
export async function inTurns<Name extends string>(
  rounds: number,
  works: Record<Name, (round: number) => Promise<unknown>>,
  restMs = 0,
): Promise<Record<Name, number>> {
  const entries = Object.entries(works) as [Name, (round: number) => Promise<unknown>][];
  const warmUp = Math.ceil(rounds / 4);
  const times = new Map(entries.map(([name]) => [name, [] as number[]]));
  for (let round = 0; round < warmUp + rounds; round++) {
    for (const [name, work] of entries) {
      if (restMs > 0) await setTimeout(restMs);
      const start = performance.now();
      await work(round);
      if (round >= warmUp) times.get(name)?.push(performance.now() - start);
    }
  }
  return Object.fromEntries([...times].map(([name, all]) => [name, median(all)])) as Record<
    Name,
    number
  >;
}

export const ms = (value: number): string => `${value.toFixed(value < 100 ? 1 : 0)} ms`;
export const megabytes = (bytes: number): string => `${Math.round(bytes / 1e6)} MB`;
export const times = (ratio: number): string => `${ratio.toFixed(ratio < 10 ? 2 : 0)}×`;

export function ratio(ours: number, theirs: number): string {
  return `${times(ours / theirs)} (${ms(ours)}, ${ms(theirs)})`;
}

export function atMost(work: string, ours: number, theirs: number, factor: number): Finding {
  return {
    work,
    measured: ratio(ours, theirs),
    target: `at most ${factor}×`,
    met: ours / theirs <= factor,
  };
}

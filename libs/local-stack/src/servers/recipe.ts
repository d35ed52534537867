import type { Command } from '../system/tethered-process.js';

/** One port for clients, and a second that only Kafka's controller uses. */
export type Ports = readonly [client: number, ...others: number[]];

export interface Preparation {
  ports: Ports;
  /** Runs a helper in the server's folder and returns its output. */
  run: (command: Command, failure: string) => Promise<string>;
  /** Starts the server in another mode, and stops it once `work` is done. */
  maintain: (command: Command, work: (signal: AbortSignal) => Promise<void>) => Promise<void>;
}

/** What differs from one kind of server to the next. Commands run in the server's folder. */
export interface Recipe {
  readonly portCount: number;
  /** Readies the folder for a start, and returns the command to run. */
  prepare(preparation: Preparation): Command | Promise<Command>;
  /** Resolves once the server takes requests; gives up when the signal fires. */
  whenReady(ports: Ports, signal: AbortSignal): Promise<void>;
  address(ports: Ports): string;
}

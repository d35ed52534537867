/** One row of the benchmark's table. */
export interface Finding {
  work: string;
  measured: string;
  target: string;
  met: boolean;
}

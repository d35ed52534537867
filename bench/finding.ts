/** One row of the benchmark's table. */
export interface Finding {
  work: string;
  measured: string;
  /** Both are left out of a figure that is only shown. */
  target?: string;
  met?: boolean;
}

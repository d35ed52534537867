import type { ReadOptions } from '#contracts';
import { Problems, refusal } from './problems.js';
import { Spool } from './spool.js';

export interface ReadLimits {
  /** Of the file, and of what a workbook unpacks to. */
  importBytes: number;
  importRows: number;
}

/** What the steps of reading one file share. */
export class Reading {
  readonly problems = new Problems();
  /** What was detected, in sentences. */
  readonly notes: string[] = [];
  private readonly spools: Spool<unknown>[] = [];

  constructor(
    readonly options: ReadOptions,
    readonly limits: ReadLimits,
  ) {}

  spool<Value>(): Spool<Value> {
    const spool = new Spool<Value>();
    this.spools.push(spool);
    return spool;
  }

  requireRows(count: number): void {
    const { importRows } = this.limits;
    if (count > importRows)
      throw refusal('file', `It has over ${importRows} rows (COPPICE_MAX_IMPORT_ROWS).`);
  }

  close(): void {
    for (const spool of this.spools) spool.close();
  }
}

import { randomUUID } from 'node:crypto';
import { closeSync, openSync, readSync, unlinkSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const IN_MEMORY_CHARACTERS = 4_000_000;
const BLOCK_BYTES = 8192;

/** A list of JSON values of which all but the first few megabytes are on disk. */
export class Spool<Value> {
  private readonly held: string[] = [];
  private heldCharacters = 0;
  /** Where each value on disk begins, and where the last one ends. */
  private readonly offsets = [0];
  private unwritten: string[] = [];
  private written = 0;
  private file: number | undefined;
  private block = { start: 0, bytes: Buffer.alloc(0) };

  get size(): number {
    return this.held.length + this.offsets.length - 1;
  }

  /** Returns its number. */
  add(value: Value): number {
    const json = JSON.stringify(value);
    if (this.heldCharacters < IN_MEMORY_CHARACTERS) {
      this.heldCharacters += json.length;
      return this.held.push(json) - 1;
    }
    const end = this.offsets.at(-1)! + Buffer.byteLength(json);
    this.offsets.push(end);
    this.unwritten.push(json);
    if (end - this.written > 16 * BLOCK_BYTES) this.flush();
    return this.size - 1;
  }

  get(at: number): Value {
    return JSON.parse(this.held[at] ?? this.read(at - this.held.length)) as Value;
  }

  close(): void {
    if (this.file !== undefined) closeSync(this.file);
    this.file = undefined;
  }

  private read(at: number): string {
    const [start, end] = [this.offsets[at]!, this.offsets[at + 1]!];
    if (end > this.written) this.flush();
    if (start < this.block.start || end > this.block.start + this.block.bytes.length) {
      const bytes = Buffer.allocUnsafe(Math.max(BLOCK_BYTES, end - start));
      const length = readSync(this.file!, bytes, 0, bytes.length, start);
      this.block = { start, bytes: bytes.subarray(0, length) };
    }
    return this.block.bytes.toString('utf8', start - this.block.start, end - this.block.start);
  }

  private flush(): void {
    if (this.file === undefined) {
      const path = join(tmpdir(), `coppice-rows-${randomUUID()}`);
      this.file = openSync(path, 'wx+', 0o600);
      // Without a name, not even a killed process leaves it behind.
      unlinkSync(path);
    }
    const bytes = Buffer.from(this.unwritten.join(''));
    for (let done = 0; done < bytes.length;) done += writeSync(this.file, bytes, done);
    this.written += bytes.length;
    this.unwritten = [];
  }
}

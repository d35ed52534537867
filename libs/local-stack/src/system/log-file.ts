import { closeSync, openSync, readSync, renameSync, statSync } from 'node:fs';

const ROTATE_BYTES = 10 * 1024 * 1024;
const TAIL_BYTES = 64 * 1024;
const TAIL_LINES = 15;
const LINE_LENGTH = 400;

/** What one process appends to a log file. */
export class LogFile {
  private readonly start: number;

  constructor(readonly path: string) {
    if (this.size() > ROTATE_BYTES) renameSync(path, `${path}.old`);
    this.start = this.size();
  }

  /** The end of this process's output, without that of earlier ones. */
  recent(): string {
    const end = this.size();
    const from = Math.max(this.start, end - TAIL_BYTES);
    if (end <= from) return '';
    const buffer = Buffer.alloc(end - from);
    const file = openSync(this.path, 'r');
    try {
      readSync(file, buffer, 0, buffer.length, from);
    } finally {
      closeSync(file);
    }
    return buffer.toString();
  }

  /** A few lines for an error message. */
  tail(): string {
    const lines = this.recent()
      .split('\n')
      .filter((line) => line.trim() && !/^\s+at /.test(line));
    // Servers log a long shutdown after the cause, which would push it out of view.
    const causes = lines
      .slice(0, -TAIL_LINES)
      .filter((line) => /"s":"[EF]"|\b(ERROR|FATAL)\b/.test(line));
    return [...causes.slice(0, 3), ...lines.slice(-TAIL_LINES)]
      .map((line) => `  ${line.slice(0, LINE_LENGTH)}`)
      .join('\n');
  }

  private size(): number {
    return statSync(this.path, { throwIfNoEntry: false })?.size ?? 0;
  }
}

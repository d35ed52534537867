import iconv from 'iconv-lite';
import { countLineBreaks } from '../lines.js';
import { refusal } from '../problems.js';
import { type Source, slicesOf } from '../source.js';

const SAMPLE_CHARACTERS = 1_000_000;

/** A source in a known encoding. */
export class Text {
  constructor(
    private readonly source: Source,
    readonly encoding: string,
  ) {}

  /** None ends between CR and LF, so their lines can be counted one by one. */
  async *chunks(skipped = 0): AsyncGenerator<string> {
    const decoder = iconv.getDecoder(this.encoding);
    let held = '';
    for await (const slice of slicesOf(this.source)) {
      const decoded = held + decoder.write(slice);
      const chunk = decoded.slice(skipped);
      skipped = Math.max(0, skipped - decoded.length);
      held = /[\r\ud800-\udbff]$/.test(chunk.slice(-1)) ? chunk.slice(-1) : '';
      yield held ? chunk.slice(0, -1) : chunk;
    }
    yield held + (decoder.end() ?? '');
  }

  /** Each with its number, in batches. */
  async *lines(): AsyncGenerator<[line: number, text: string][]> {
    let [number, open] = [0, ''];
    for await (const chunk of this.chunks()) {
      const lines = chunk.split(/\r\n?|\n/);
      lines[0] = open + lines[0];
      open = lines.pop()!;
      yield lines.map((line) => [++number, line]);
    }
    yield [[number + 1, open]];
  }

  /** Its beginning, in whole lines unless the first is very long. */
  async sample(): Promise<string> {
    let sample = '';
    for await (const chunk of this.chunks()) {
      sample += chunk;
      const end = Math.max(sample.lastIndexOf('\n'), sample.lastIndexOf('\r'));
      if (sample.length > (end > 16_000 ? 60_000 : SAMPLE_CHARACTERS))
        return end > 0 ? sample.slice(0, end) : sample;
    }
    return sample;
  }

  /** Refuses the first line that has a match, which is one character. */
  async refuse(pattern: RegExp, cause: (match: string) => string): Promise<void> {
    let line = 1;
    for await (const chunk of this.chunks()) {
      const match = pattern.exec(chunk);
      line += countLineBreaks(match ? chunk.slice(0, match.index) : chunk);
      if (match) throw refusal(`line ${line}`, cause(match[0]));
    }
  }
}

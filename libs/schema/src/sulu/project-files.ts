import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { isAbsolute, relative, resolve, sep } from 'node:path';
import { type Source, SourceError } from '../findings.js';

const MAX_BYTES = 5_000_000;

/** Reads files of a project, and none outside its folder. */
export class ProjectFiles {
  readonly folder: string;

  constructor(folder: string) {
    this.folder = realpathSync(folder);
  }

  /** The file's real path from the project's folder, or undefined if there is none. */
  find(path: string, askedAt: Source, asked = path): string | undefined {
    const absolute = resolve(this.folder, path);
    // Checked as written too, so that no answer tells whether a file outside exists.
    this.confine(absolute, askedAt, asked);
    if (!existsSync(absolute)) return undefined;
    return this.confine(realpathSync(absolute), askedAt, asked);
  }

  read(file: string, askedAt: Source): string {
    try {
      const path = resolve(this.folder, file);
      const stats = statSync(path);
      if (!stats.isFile()) throw new Error('it is no file');
      if (stats.size > MAX_BYTES) throw new Error(`it has more than ${MAX_BYTES} bytes`);
      return decode(readFileSync(path));
    } catch (error) {
      throw new SourceError(askedAt, `"${file}" cannot be read: ${(error as Error).message}`);
    }
  }

  private confine(absolute: string, askedAt: Source, asked: string): string {
    const file = relative(this.folder, absolute);
    if (file.split(sep)[0] !== '..' && !isAbsolute(file)) return file.split(sep).join('/');
    throw new SourceError(askedAt, `"${asked}" leads outside the project's folder.`);
  }
}

function decode(bytes: Buffer): string {
  const start = bytes.toString('latin1', 0, 200);
  const marked = { '\xff\xfe': 'utf-16le', '\xfe\xff': 'utf-16be' }[start.slice(0, 2)];
  const declared = /^<\?xml[^>]*encoding=["']([\w-]+)/.exec(start)?.[1];
  return new TextDecoder(marked ?? declared ?? 'utf-8').decode(bytes);
}

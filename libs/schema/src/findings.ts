export interface Source {
  /** Relative to the project's folder. */
  file: string;
  line: number;
}

export interface Finding extends Source {
  message: string;
}

export function formatFinding({ file, line, message }: Finding): string {
  return `${file}:${line}: ${message}`;
}

/** Ends the reading of one file. */
export class SourceError extends Error {
  constructor(
    readonly at: Source,
    message: string,
  ) {
    super(message);
  }
}

/** Collects what is wrong with a project, so that one run names all of it. */
export class Findings {
  readonly errors: Finding[] = [];
  readonly warnings: Finding[] = [];
  private failures = 0;

  error(at: Source, message: string): void {
    this.failures += 1;
    addOnce(this.errors, at, message);
  }

  warn(at: Source, message: string): void {
    addOnce(this.warnings, at, message);
  }

  /** The result of some work, unless it reported an error or threw a `SourceError`. */
  attempt<Result>(work: () => Result): Result | undefined {
    const before = this.failures;
    try {
      const result = work();
      return this.failures === before ? result : undefined;
    } catch (error) {
      if (!(error instanceof SourceError)) throw error;
      this.error(error.at, error.message);
      return undefined;
    }
  }
}

/** A file that many others include would otherwise be reported for each of them. */
function addOnce(list: Finding[], { file, line }: Source, message: string): void {
  const isKnown = list.some((f) => f.line === line && f.file === file && f.message === message);
  if (!isKnown) list.push({ file, line, message });
}

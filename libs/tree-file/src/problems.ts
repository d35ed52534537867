export interface FileProblem {
  /** "line 12", "row 12", or "file" for the file as a whole. */
  path: string;
  message: string;
}

const LISTED = 20;
const KEPT = 1_000;

export class TreeFileError extends Error {
  override readonly name = 'TreeFileError';
  readonly problems: FileProblem[];

  constructor(problems: FileProblem[], total = problems.length) {
    const lines = problems
      .slice(0, LISTED)
      .map(({ path, message }) => (path === 'file' ? message : `${path}: ${message}`));
    if (total > lines.length) lines.push(`and ${total - lines.length} more`);
    const heading = `The file has ${total === 1 ? 'a problem' : `${total} problems`}:`;
    super([heading, ...lines].join('\n  '));
    this.problems = problems.slice(0, KEPT);
  }
}

/** For a problem that makes reading on pointless. */
export function refusal(path: string, message: string): TreeFileError {
  return new TreeFileError([{ path, message }]);
}

/** Collects problems, so that one run reports them all, in the order of the file. */
export class Problems {
  private kept: (FileProblem & { position: number })[] = [];
  private total = 0;

  add(path: string, message: string): void {
    this.total++;
    this.kept.push({ path, message, position: Number(path.split(' ')[1] ?? 0) });
    if (this.kept.length >= 2 * KEPT) this.keepEarliest();
  }

  throwIfAny(): void {
    if (this.total === 0) return;
    this.keepEarliest();
    const problems = this.kept.map(({ path, message }) => ({ path, message }));
    throw new TreeFileError(problems, this.total);
  }

  private keepEarliest(): void {
    this.kept = this.kept.sort((a, b) => a.position - b.position).slice(0, KEPT);
  }
}

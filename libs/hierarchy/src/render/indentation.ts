/** Indenting without end is quadratic: a chain 100,000 deep would take 20 GB of spaces. */
export const MAX_INDENTS = 100;

/** Says in words what the indentation no longer shows. */
export function depthNote(depth: number): string {
  return depth - 1 > MAX_INDENTS ? `[depth ${depth}] ` : '';
}

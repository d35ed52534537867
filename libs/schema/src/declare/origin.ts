import { fileURLToPath } from 'node:url';
import type { Source } from '../findings.js';

// From the global registry, because a project's plain JavaScript may load an installed copy.
const ORIGIN = Symbol.for('coppice.origin');

/** Notes on a declaration from where `definer` was called. */
export function withOrigin<Declared extends object>(
  declaration: Declared,
  definer: (declaration: never) => unknown,
): Declared {
  const trace: { stack?: string } = {};
  Error.captureStackTrace(trace, definer);
  const frame = trace.stack?.split('\n')[1] ?? '';
  const [, place, line] = /^\s*at (?:.*? \()?(.+):(\d+):\d+\)?$/.exec(frame) ?? [];
  if (place === undefined) return declaration;
  const file = place.startsWith('file:') ? fileURLToPath(place) : place;
  return Object.defineProperty({ ...declaration }, ORIGIN, { value: { file, line: Number(line) } });
}

/** With an absolute path. */
export function originOf(declaration: unknown): Source | undefined {
  return (declaration as { [ORIGIN]?: Source } | null | undefined)?.[ORIGIN];
}

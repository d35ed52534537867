import { quote } from '../render/escape.js';

/** `index` is the position in the input, from 0, of the row at fault. */
export type HierarchyProblem =
  | { kind: 'duplicate'; id: string; index: number; firstIndex: number }
  | { kind: 'orphan'; id: string; index: number; parentId: string }
  | { kind: 'cycle'; id: string; index: number; ids: string[] };

const LISTED_PROBLEMS = 20;
const LISTED_CYCLE_MEMBERS = 10;

export class HierarchyError extends Error {
  override readonly name = 'HierarchyError';

  constructor(readonly problems: readonly HierarchyProblem[]) {
    const lines = problems.slice(0, LISTED_PROBLEMS).map(describeProblem);
    if (problems.length > lines.length) lines.push(`and ${problems.length - lines.length} more`);
    super(['The rows do not form a tree:', ...lines].join('\n  '));
  }
}

export function describeProblem(problem: HierarchyProblem): string {
  switch (problem.kind) {
    case 'duplicate':
      return `duplicate id ${quote(problem.id)}`;
    case 'orphan':
      return `orphan ${quote(problem.id)}: its parent ${quote(problem.parentId)} does not exist`;
    case 'cycle': {
      const names = problem.ids.slice(0, LISTED_CYCLE_MEMBERS).map(quote);
      const unlisted = problem.ids.length - names.length;
      if (unlisted > 0) names.push(`(${unlisted} more)`);
      return `cycle of parents: ${[...names, quote(problem.id)].join(' → ')}`;
    }
  }
}

import { Problem } from '#contracts';
import { messageOf, withinTime } from '#platform';
import type { Attempt } from '#project';
import type { NodeDoc } from '../store/documents.js';
import { stateOf } from '../store/node-state.js';
import type { TreeEdit } from '../store/tree-edit.js';

const PATIENCE_MS = 2000;

/** Asks the project's guards. One that throws or hangs refuses too. */
export async function passGuards(
  edit: TreeEdit,
  node: NodeDoc,
  action: Attempt['action'],
  locale: string | null,
): Promise<void> {
  for (const guard of edit.project.extensions.guards) {
    // A copy, so that a guard cannot change what is stored.
    const attempt = {
      action,
      locale,
      tree: edit.tree._id,
      actor: edit.actor,
      node: structuredClone(stateOf(node)),
    };
    const reason = await withinTime(PATIENCE_MS, () => guard(attempt)).catch(
      (error: unknown) => `A guard of the project failed: ${messageOf(error)}`,
    );
    if (typeof reason !== 'string' && reason !== false) continue;
    throw new Problem(409, 'refused-by-guard', reason || 'A guard of the project has refused.');
  }
}

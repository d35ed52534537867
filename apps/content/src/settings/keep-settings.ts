import { Problem, SETTINGS_TREE } from '#contracts';
import type { NodeDoc } from '../store/documents.js';

/** Settings are found by their keys and apply at once, so their nodes can only be saved and published. */
export function keepSettingsIntact(
  tree: string,
  before: NodeDoc | null,
  after: NodeDoc,
  action: string,
): void {
  if (tree !== SETTINGS_TREE) return;
  const sameNode = !before || (before.key === after.key && before.type === after.type);
  if (action === 'publish' && sameNode) return;
  throw new Problem(409, 'settings-are-fixed', 'Change settings through /admin/api/settings.');
}

import type { CreateTreeInput, TreeAnswer } from '#contracts';
import type { AdminClient } from '../server/admin-client.js';

export type WantedTree = Partial<Pick<CreateTreeInput, 'name' | 'kind' | 'locales' | 'fallbacks'>>;

interface Prepared {
  /** What was changed, in sentences. */
  done: string[];
  undo: () => Promise<unknown>;
}

/** Creates a tree that is missing, or adds the locales that it lacks. */
export async function prepareTree(
  client: AdminClient,
  key: string,
  wanted: WantedTree,
): Promise<Prepared> {
  const path = `/trees/${encodeURIComponent(key)}`;
  const tree = await client.find<TreeAnswer>(path);
  if (!tree) {
    const { kind } = await client.post<TreeAnswer>('/trees', { key, ...wanted });
    // One that holds rows by then is not deleted without force.
    return {
      done: [`Created the ${kind} "${key}".`],
      undo: () => client.delete(path).catch(() => undefined),
    };
  }
  const missing = (wanted.locales ?? []).filter((locale) => !tree.locales.includes(locale));
  if (missing.length === 0) return { done: [], undo: () => Promise.resolve() };
  await client.put(path, { locales: [...tree.locales, ...missing] });
  return {
    done: [`Added ${missing.join(', ')} to the locales of "${key}".`],
    undo: () => client.put(path, { locales: tree.locales }).catch(() => undefined),
  };
}

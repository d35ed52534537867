/** Settings are nodes of this collection, which the delivery API does not show as a tree. */
export const SETTINGS_TREE = 'settings';

export const GLOBAL_SETTINGS_KEY = 'global';

/** By root, so that a new site does not inherit from a deleted one of the same key. */
export function siteSettingsKey(rootId: string): string {
  return `site.${rootId}`;
}

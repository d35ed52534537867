/** Settings are nodes of this collection. */
export const SETTINGS_TREE = 'settings';

/** Folders, and what is known of each file. The bytes are the media service's. */
export const MEDIA_TREE = 'media';

export const REDIRECTS_TREE = 'redirects';

/** Target groups and A/B tests. */
export const AUDIENCES_TREE = 'audiences';

/** The platform's own collections. Their changes apply at once, and visitors cannot list them. */
export const INTERNAL_TREES: readonly string[] = [
  SETTINGS_TREE,
  MEDIA_TREE,
  REDIRECTS_TREE,
  AUDIENCES_TREE,
];

/** Whether a tree has no drafts, and publishes whatever is saved in it. */
export function appliesAtOnce(tree: string): boolean {
  return tree !== SETTINGS_TREE && INTERNAL_TREES.includes(tree);
}

export const GLOBAL_SETTINGS_KEY = 'global';

/** By root, so that a new site does not inherit from a deleted one of the same key. */
export function siteSettingsKey(rootId: string): string {
  return `site.${rootId}`;
}

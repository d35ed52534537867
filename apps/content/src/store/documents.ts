import type { NodeState, ProblemDetails, TranslationState, TreeSettings } from '#contracts';

export interface TreeDoc {
  _id: string;
  settings: TreeSettings;
  epoch: number;
  revision: number;
  nodeCount: number;
  /** The roots of deleted trees of this key, until their nodes are removed. */
  retiredRoots: string[];
}

export interface TranslationDoc extends TranslationState {
  /** The node's `edits` when this was last saved. */
  editedAt: number;
}

/** What commands need of a node's ancestors. The last three follow from other data. */
export interface Place {
  _id: string;
  parentId: string | null;
  deletedAt: string | null;
  /** The children that are not in the trash, so that no command has to count them. */
  childCount: number;
  /** No descendant is further down than this, so that a move need not look at them. */
  heightBound: number;
  /** By locale: the live slug, or else the working one. */
  urlSlugs: Record<string, string>;
}

export interface NodeDoc extends Place, Omit<NodeState, 'id' | 'key' | 'translations'> {
  rootId: string;
  /** Left out rather than null, which keeps it out of the unique index. */
  key?: string;
  /** Each (parent, locale, slug) that the node holds, working or live. A unique index guards them. */
  slugKeys?: string[];
  translations: Record<string, TranslationDoc>;
  /** Counts the saves. */
  edits: number;
  /** `edits` when a member that the locales share was last changed. */
  sharedEditedAt: number;
}

export interface JobDoc<Params = unknown> {
  _id: string;
  kind: string;
  tree: string;
  /** A job must not go on in a new tree that has taken the key. */
  rootId: string;
  actor: string;
  traceparent: string | null;
  params: Params;
  state: 'running' | 'completed' | 'failed';
  done: number;
  total: number | null;
  /** Where to go on, for a job that cannot tell from `done`. */
  cursor: string | null;
  report: Record<string, number>;
  revision: number | null;
  /** How often it was begun since it last made progress. */
  starts: number;
  error: ProblemDetails | null;
}

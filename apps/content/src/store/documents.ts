import type {
  ActorRef,
  ImportDetails,
  NodeState,
  ProblemDetails,
  TranslationState,
  TreeSettings,
  Version,
} from '#contracts';

export interface TreeDoc {
  _id: string;
  settings: TreeSettings;
  epoch: number;
  revision: number;
  /** Counts the events for the trash, as `revision` does those of the content. */
  trashEvents: number;
  nodeCount: number;
  /** The roots of deleted trees of this key, until their nodes are removed. */
  retiredRoots: string[];
}

export interface TranslationDoc extends TranslationState {
  /** The number of the working copy. Earlier ones are `VersionDoc`s. */
  version: number;
  versionPublishedAt: string | null;
  liveVersion: number | null;
  /** Whether the working copy is an import's rather than an editor's. */
  imported: boolean;
  /** Why the last scheduled action was not taken. */
  scheduleError: string | null;
  /** The node's `edits` when the working copy last changed, for whatever reason. */
  editedAt: number;
  /** `edits` when it was last saved in this locale. */
  savedAt: number;
  /** `edits` when something changed that other locales would have to translate. */
  rewordedAt: number;
}

/** The children from one position on, up to the next run. */
export interface ChildRun {
  from: string;
  count: number;
}

/** What commands need of a node's ancestors. The last four follow from other data. */
export interface Place {
  _id: string;
  parentId: string | null;
  deletedAt: string | null;
  reachable: boolean;
  /** The children that are not in the trash, so that no command has to count them. */
  childCount: number;
  /** Only where there are many. */
  childRuns?: ChildRun[];
  /** No descendant is further down than this, so that a move need not look at them. */
  heightBound: number;
  /** By locale: the live slug, or else the working one. */
  urlSlugs: Record<string, string>;
}

/** Members that follow from the others. Each is left out when empty, to stay out of its index. */
export interface Indexed {
  /** Each (parent, locale, slug) that the node holds, working or live. A unique index guards them. */
  slugKeys?: string[];
  /** The parent, unless the node is deleted. */
  listedUnder?: string;
  /** The nodes that any working copy or live version refers to. */
  references?: string[];
  /** When its next scheduled action is. */
  dueAt?: string;
}

export interface NodeDoc extends Place, Indexed, Omit<NodeState, 'id' | 'key' | 'translations'> {
  rootId: string;
  key?: string;
  translations: Record<string, TranslationDoc>;
  /**
   * Its item in the trash. A node that has `deletedAt` and no item is being copied or removed.
   * An orphan has outlived its parent, and waits below the root. It is guarded if entries or
   * realms may have covered it.
   */
  trashItem?: { id: string; by: string; orphan?: true; guarded?: boolean };
  /** Counts the saves. */
  edits: number;
  /** `edits` when a member that the locales share was last changed. */
  sharedEditedAt: number;
}

/** A working copy that was replaced. */
export interface VersionDoc {
  /** Root, node, locale and number, so that each of these is a range. */
  _id: string;
  number: number;
  changedAt: string;
  changedBy: string;
  publishedAt: string | null;
  content: Version;
}

export interface JobDoc<Params = unknown> {
  _id: string;
  kind: string;
  tree: string | null;
  /** A job must not go on in a new tree that has taken the key. */
  rootId: string | null;
  actor: string;
  /** Whose rights its steps have. Without it they are the platform's own. */
  by?: ActorRef | null;
  traceparent: string | null;
  params: Params;
  state: 'running' | 'completed' | 'failed';
  done: number;
  total: number | null;
  /** Where to go on, for a job that cannot tell from `done`. */
  cursor: string | null;
  report: Record<string, number>;
  details?: ImportDetails;
  /** The node that it makes. */
  nodeId: string | null;
  output: string[];
  revision: number | null;
  /** How often it was begun since it last made progress. */
  starts: number;
  error: ProblemDetails | null;
}

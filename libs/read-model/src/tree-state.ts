import type { Fallbacks, TreeSettings } from '#contracts';

/** Written atomically with the tree's data, and compared before each write. */
export interface TreeState {
  /** Changes with each rebuild. */
  build: string;
  epoch: number;
  /** The last event that was applied. */
  revision: number;
  /** Rises when anything changes for visitors. */
  version: number;
  /** Rises when anything changes that menus and whole trees show. */
  shape: number;
  nodes: number;
  /** How many nodes the owner had at `revision`. */
  expectedNodes: number;
  /** False while part of the tree is missing. Nothing is served from it then. */
  ready: boolean;
  /** Those that the nodes were projected with. Others take a rebuild. */
  fallbacks: Fallbacks | null;
  settings: TreeSettings | null;
  settingsRevision: number;
}

export function parseState(json: string | null): TreeState | null {
  return json === null ? null : (JSON.parse(json) as TreeState);
}

import type { NodeState } from '#contracts';
import { indexEntries } from '../index-entries.js';
import { type Outline, bodyField, encodeOutline } from '../outline.js';
import { type Projected, type Setting, project, projectDraft } from './project.js';

/** The arguments of Redis commands. Outlines and bodies of working copies share one hash. */
export interface Writes {
  setNodes: string[];
  setBodies: string[];
  removeBodies: string[];
  addEntries: string[];
  removeEntries: string[];
  setDrafts: string[];
  removeDrafts: string[];
  addDraftEntries: string[];
  removeDraftEntries: string[];
}

export function noWrites(): Writes {
  return {
    setNodes: [],
    setBodies: [],
    removeBodies: [],
    addEntries: [],
    removeEntries: [],
    setDrafts: [],
    removeDrafts: [],
    addDraftEntries: [],
    removeDraftEntries: [],
  };
}

/** What Redis holds of a node. It has a draft only while a working copy is not the live version. */
export interface Stored {
  outline: Outline;
  draft: Outline | undefined;
}

/** Adds what it takes to bring one node up to date, and returns its new outline. */
export function planNode(
  writes: Writes,
  old: Stored | undefined,
  node: NodeState | { id: string },
  revision: number,
  setting: Setting,
): Outline {
  const live = project(node, revision, setting);
  const draft = projectDraft(node, revision, setting);

  writes.setNodes.push(node.id, encodeOutline(live.outline));
  planBodies(old?.outline, live, writes.setBodies, writes.removeBodies);
  const [had, has] = [entriesOf(old?.outline), entriesOf(live.outline)];
  planEntries(had, has, writes.addEntries, writes.removeEntries);

  if (draft) writes.setDrafts.push(node.id, encodeOutline(draft.outline));
  else if (old?.draft) writes.removeDrafts.push(node.id);
  planBodies(old?.draft, draft, writes.setDrafts, writes.removeDrafts);
  planEntries(
    entriesOf(old?.draft, had),
    entriesOf(draft?.outline, has),
    writes.addDraftEntries,
    writes.removeDraftEntries,
  );
  return live.outline;
}

function planBodies(
  old: Outline | undefined,
  next: Projected | undefined,
  set: string[],
  remove: string[],
): void {
  for (const [locale, body] of next?.bodies ?? []) {
    if (next && old?.live[locale]?.[3] !== next.outline.live[locale]?.[3])
      set.push(bodyField(next.outline.id, locale), body);
  }
  for (const locale of Object.keys(old?.live ?? {})) {
    if (old && !next?.bodies.has(locale)) remove.push(bodyField(old.id, locale));
  }
}

function entriesOf(outline: Outline | undefined, except?: Set<string>): Set<string> {
  return new Set(outline ? indexEntries(outline).filter((entry) => !except?.has(entry)) : []);
}

function planEntries(had: Set<string>, has: Set<string>, add: string[], remove: string[]): void {
  for (const entry of has) if (!had.has(entry)) add.push('0', entry);
  for (const entry of had) if (!has.has(entry)) remove.push(entry);
}

import { type Realm, realmsCovering } from '#contracts';
import type { Clearance } from './clearance.js';
import type { LiveVersion, Outline } from './outline.js';

/** `unlisted`: its URL answers, but menus, trees and counts leave it out. */
export type Exposure = 'none' | 'unlisted' | 'listed';

/** What publishing alone allows. The projector goes by it for what the children index holds. */
export function exposure(node: Outline, locale: string, parentIsLive: boolean): Exposure {
  if (!parentIsLive || !node.live[locale]) return 'none';
  return node.visible ? 'listed' : 'unlisted';
}

/** How one visitor sees one node. */
export interface Sight {
  outline: Outline;
  parent: Sight | null;
  version: LiveVersion;
  /** Whether `version` is a working copy. */
  isDraft: boolean;
  isLive: boolean;
  /** If false, the node is only a step in the URLs of those below it. */
  isShown: boolean;
  realms: readonly Realm[];
  /** The realm that keeps this visitor from a node that is live. */
  barrier: Realm | undefined;
  hidingBlocks: boolean;
}

const NO_REALMS: readonly Realm[] = [];

/**
 * The one rule for what a visitor may see. `TreeView` applies it from the root down to each node
 * that it hands out. Null if there is nothing to see of the node, nor below it.
 */
export function sightOf(
  outline: Outline,
  draft: Outline | undefined,
  parent: Sight | null,
  locale: string,
  clearance: Clearance,
): Sight | null {
  const isLive = exposure(outline, locale, parent?.isLive ?? true) !== 'none';
  const { previews } = clearance;
  const working = previews && (draft ?? outline).live[locale];
  const isPreviewed =
    working !== undefined && previews?.(lineageOf(outline, parent), working[6] ?? locale) === true;
  const version = isPreviewed ? working : (outline.live[locale] ?? working);
  if (!version || (!isLive && !previews)) return null;

  if (version[9] && !clearance.admits?.(version[9])) return null;

  const isBlock = outline.role === 'block';
  const above = parent?.realms ?? NO_REALMS;
  const realms = realmsCovering(above, clearance.realms.get(outline.id), isBlock);
  const barrier = isPreviewed
    ? undefined
    : (clearance.shut(realms, 'deny') ??
      (isBlock ? clearance.shut(above, 'hide_blocks') : undefined));
  return {
    outline,
    parent,
    version,
    isDraft: isPreviewed && draft !== undefined,
    isLive,
    isShown: isPreviewed || (isLive && !barrier),
    realms,
    barrier: isLive ? barrier : undefined,
    hidingBlocks: !isPreviewed && clearance.shut(realms, 'hide_blocks') !== undefined,
  };
}

function lineageOf(outline: Outline, parent: Sight | null): Outline[] {
  const lineage = [outline];
  for (let at = parent; at; at = at.parent) lineage.push(at.outline);
  return lineage;
}

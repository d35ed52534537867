import type { Outline } from './outline.js';

/** `unlisted`: its URL answers, but menus, trees and counts leave it out. */
export type Exposure = 'none' | 'unlisted' | 'listed';

/**
 * The one rule for what a visitor may see. `TreeView` applies it from the root down to each node
 * that it hands out, and the projector applies it to decide what the children index counts.
 */
export function exposure(node: Outline, locale: string, parentIsLive: boolean): Exposure {
  if (!parentIsLive || !node.live[locale]) return 'none';
  return node.visible ? 'listed' : 'unlisted';
}

import type { Item, WebResponse } from '#contracts';
import { type LiveNode, summaryOf } from '#read-model';
import type { Visit } from '../delivery/visit.js';
import { hidesBlocks, withItems } from '../items/items.js';
import { realmsOf } from '../visitors/realms.js';
import { type Page, breadcrumbsOf, headOf } from './find-page.js';

export const BLOCK_DEPTH = 5;

export function webResponseOf(
  visit: Visit,
  { node, redirect }: Page,
  maxAge: number,
): Promise<WebResponse> {
  return withItems(visit, node.view.locale, (itemOf) => ({
    '@context': '/api/contexts/WebResponse',
    '@id': `/api/web_response_by_path?path=${node.path}`,
    '@type': 'WebResponse',
    item: itemOf(node),
    breadcrumbs: { items: breadcrumbsOf(node).map(summaryOf) },
    head: headOf(node),
    blocks: hidesBlocks(node) ? [] : blocksOf(node.original ?? node, itemOf),
    realms: realmsOf(node, node.original ?? node),
    hidingBlocks: hidesBlocks(node),
    maxAge: visit.isPrivate ? 0 : maxAge,
    ...(redirect && { redirect }),
  }));
}

export interface BlockWalker {
  '@type': string;
  item: Item;
  level: number;
  childrenCount: number;
  children: BlockWalker[];
}

export function blocksOf(
  parent: LiveNode,
  itemOf: (node: LiveNode) => Item,
  level = 1,
): BlockWalker[] {
  return parent.blocks.map((block) => {
    const children = level < BLOCK_DEPTH ? blocksOf(block, itemOf, level + 1) : [];
    return {
      '@type': 'BlockWalker',
      item: itemOf(block),
      level,
      childrenCount: children.length,
      children,
    };
  });
}

import type { Summary } from '#contracts';
import { isMenuKey } from '../index-entries.js';
import type { Query } from '../read/read-script.js';
import type { LiveNode } from '../read/live-node.js';
import type { TreeView } from '../read/tree-view.js';
import { tagOf } from '../tags/tags.js';
import { nestedJson } from './nested.js';
import { pascalCase, summaryOf } from './nodes.js';

const MENU_DEPTH = 3;

export const ERROR_PAGE_KEY = 'error-page';
export const MENU_QUERY: Query = { menus: true, depth: MENU_DEPTH };

/** Each node whose key ends in `-menu` is a menu. Without a `main-menu`, the site itself is that. */
export async function menusJson(view: TreeView): Promise<string> {
  view.tags.shape(() => tagOf.menus(view.tree));
  const menus = new Map<string, LiveNode>();
  const { root } = view;
  if (root) menus.set(walkerName('main-menu'), root);

  const keyed = [...view.outlines.values()].filter(({ key }) => isMenuKey(key));
  for (const { id, key } of keyed.sort((a, b) => (a.id < b.id ? -1 : 1))) {
    const node = view.node(id);
    if (node && key) menus.set(walkerName(key), node);
  }

  const members: string[] = [];
  for (const [name, node] of menus) members.push(`${JSON.stringify(name)}:${await menuJson(node)}`);
  return `{${members.join(',')}}`;
}

export async function menuJson(top: LiveNode, depth = MENU_DEPTH): Promise<string> {
  return (await nestedJson(top, depth, menuEntryOf)).toString();
}

export function menuEntryOf(
  node: LiveNode,
  level: number,
): { '@id': string; '@type': string; item: Summary; level: number } {
  const item = summaryOf(node);
  return { '@id': `${item['@id']}#menu`, '@type': 'MenuWalker', item, level };
}

export function walkerName(key: string): string {
  const name = pascalCase(key);
  return `${name.charAt(0).toLowerCase()}${name.slice(1)}Walker`;
}

import { depthFirst } from '../iterate/depth-first.js';
import type { Branching, DepthLimit } from '../tree-node.js';
import { escapeHtml } from './escape.js';

export interface HtmlOptions<T> extends DepthLimit {
  title(node: T): string;
  /** A relative, `http`, `https`, `mailto` or `tel` address. Anything else gives no link. */
  href?(node: T): string | null;
}

const LINKED_SCHEMES = new Set(['http', 'https', 'mailto', 'tel']);

/** Nested `<ul>` lists. An empty forest gives an empty string. */
export function toHtml<T extends Branching<T>>(
  roots: readonly T[],
  options: HtmlOptions<T>,
): string {
  return [...htmlChunks(roots, options)].join('');
}

export function* htmlChunks<T extends Branching<T>>(
  roots: readonly T[],
  options: HtmlOptions<T>,
): Iterable<string> {
  let openLists = 0;
  for (const { event, node, depth } of depthFirst(roots, options)) {
    if (event === 'enter') yield `${depth > openLists ? '<ul>' : ''}<li>${itemFor(node, options)}`;
    else yield depth < openLists ? '</ul></li>' : '</li>';
    openLists = depth;
  }
  if (openLists > 0) yield '</ul>';
}

function itemFor<T>(node: T, options: HtmlOptions<T>): string {
  const title = escapeHtml(options.title(node));
  const href = options.href?.(node);
  return typeof href === 'string' && isLinkable(href)
    ? `<a href="${escapeHtml(href)}">${title}</a>`
    : title;
}

/** Escaping does not disarm `javascript:`, and browsers skip blanks and controls in a scheme. */
function isLinkable(href: string): boolean {
  const scheme = /^([a-z][a-z\d+.-]*):/i.exec(href.replace(/[\p{Cc} ]/gu, ''))?.[1];
  return scheme === undefined || LINKED_SCHEMES.has(scheme.toLowerCase());
}

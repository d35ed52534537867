import { NODE_ID, type NodeLinks } from './node-links.js';
import { SCRIPT_SCHEMES } from './schemes.js';

// Repeats are bounded, so that a text full of brackets takes linear time.
const LABEL = String.raw`(?:\\.|[^\[\]\\]|\[[^\[\]]{0,500}\]){0,1000}`;
const TARGET = String.raw`\(node:(${NODE_ID})([?#][^\s()]{0,500})?( "[^"]{0,500}")?\)`;
const LINK = new RegExp(String.raw`(?<!\\)\[(${LABEL})\]${TARGET}`, 'g');
const ID = new RegExp(String.raw`(?<=\]\(node:)${NODE_ID}`, 'g');

export const markdownLinks: NodeLinks = {
  replaceIds: (text, replace) => text.replace(ID, (id) => replace(id)),

  resolve: (text, urlOf) =>
    text.replace(LINK, (_link, label: string, id: string, suffix = '', title = '') => {
      const url = urlOf(id)?.replaceAll('(', '%28').replaceAll(')', '%29');
      return url === undefined ? label : `[${label}](${url}${suffix as string}${title as string})`;
    }),
};

/** A link to a node in a form that would reach visitors unresolved. */
export function hasStrayNodeLink(markdown: string): boolean {
  return /(?:\]: {0,9}|\]\( {1,9}|<)node:/i.test(markdown);
}

/** At the start of an inline link, a link definition or an autolink. Embedded pictures are harmless. */
const SCRIPT_LINK = new RegExp(
  String.raw`(?:\][(:][ <]*|<)(?!data:image/(?:png|gif|jpeg|webp);)(?:${SCRIPT_SCHEMES}):`,
  'i',
);

export function hasScriptLink(markdown: string): boolean {
  // A renderer resolves entities and backslashes, and a browser skips control characters.
  const plain = markdown
    .replace(/&#(x[0-9a-f]+|\d+);/gi, (_entity, code: string) =>
      String.fromCharCode(Number(`0${code}`)),
    )
    .replaceAll('&colon;', ':')
    .replace(/&(Tab|NewLine);|[\\\p{Cc}]/gu, '');
  return SCRIPT_LINK.test(plain);
}

import { NODE_ID, type NodeLinks } from './node-links.js';
import { runsScript } from './schemes.js';

// Repeats are bounded, so that a text full of brackets takes linear time.
const LABEL = String.raw`(?:\\.|[^\[\]\\]|\[[^\[\]]{0,500}\]){0,1000}`;
const TARGET = String.raw`\(node:(${NODE_ID})([?#][^\s()]{0,500})?( "[^"]{0,500}")?\)`;
const LINK = new RegExp(String.raw`\[(${LABEL})\]${TARGET}`, 'g');
const ID = new RegExp(String.raw`(?<=\]\(node:)${NODE_ID}`, 'g');

export const markdownLinks: NodeLinks = {
  replaceIds: (text, replace) => text.replace(ID, (id) => replace(id)),

  resolve: (text, urlOf) =>
    text.replace(LINK, (_link, label: string, id: string, suffix = '', title = '') => {
      const url = urlOf(id)?.replaceAll('(', '%28').replaceAll(')', '%29');
      return url === undefined ? label : `[${label}](${url}${suffix as string}${title as string})`;
    }),
};

/** What follows the start of an inline link, a link definition or an autolink. */
const DESTINATIONS = /(?:\]\(|\]:|<)(?=[\s<]{0,100}([^\s<]{1,400}))/g;

export function hasScriptLink(markdown: string): boolean {
  for (const [, destination = ''] of markdown.matchAll(DESTINATIONS)) {
    const address = unescaped(destination);
    if (runsScript(address) && !/^data:image\/(png|gif|jpeg|webp);/i.test(address)) return true;
  }
  return false;
}

/** A renderer resolves entities and backslashes before it writes the address. */
function unescaped(destination: string): string {
  return destination
    .replace(/&#(x[0-9a-f]+|\d+);/gi, (_entity, code: string) =>
      String.fromCharCode(Number(`0${code}`)),
    )
    .replaceAll('&colon;', ':')
    .replace(/&(Tab|NewLine);|\\/g, '');
}

import sanitizeHtml from 'sanitize-html';
import type { z } from 'zod';
import { NODE_ID, type NodeLinks } from './node-links.js';

const SCHEMES = ['http', 'https', 'mailto', 'tel'];
const NODE_HREF = new RegExp(`^node:${NODE_ID}([?#].*)?$`);

const options: sanitizeHtml.IOptions = {
  allowedTags: [...sanitizeHtml.defaults.allowedTags, 'img', 'del', 'ins'],
  allowedAttributes: {
    a: ['href', 'title', 'target', 'rel'],
    img: ['src', 'alt', 'title', 'width', 'height'],
    td: ['colspan', 'rowspan'],
    th: ['colspan', 'rowspan', 'scope'],
    ol: ['start'],
    '*': ['lang', 'dir', 'class'],
  },
  allowedSchemes: SCHEMES,
  allowedSchemesByTag: { a: [...SCHEMES, 'node'] },
  transformTags: {
    a: (_name, attributes) => anchor(attributes),
    'sulu-link': (_name, { provider = 'page', href = '', ...attributes }) =>
      provider === 'page' || provider === 'article'
        ? anchor({ href: `node:${href}`, ...attributes })
        : { tagName: 'span', attribs: {} },
  },
};

function anchor(attributes: sanitizeHtml.Attributes): sanitizeHtml.Tag {
  const { href = '', ...others } = attributes;
  const isBroken = /^node:/i.test(href.replace(/[\s\p{Cc}]/gu, '')) && !NODE_HREF.test(href);
  return { tagName: 'a', attribs: isBroken ? others : attributes };
}

/** The parser's work for each tag grows with the number of open ones. */
const MAX_NESTING = 200;

class TooDeep extends Error {}

/** Paragraphs of text, which the sanitizer would give back as they are. */
const PLAIN = /^(?:[^<>&]*<p>[^<>&]*<\/p>){0,50}[^<>&]*$/;

/** A value is checked when it is saved, and again at once when that save publishes it. */
let lastResult = '';

/** Keeps the markup of an allow-list, so that a front end can put the value into a page as it is. */
export function sanitizeRichText(html: string, context: z.RefinementCtx): string {
  if (html === lastResult || PLAIN.test(html)) return html;
  let open = 0;
  const onOpenTag = (): void => {
    if (++open > MAX_NESTING) throw new TooDeep();
  };
  try {
    return (lastResult = sanitizeHtml(html, {
      ...options,
      onOpenTag,
      onCloseTag: () => void open--,
    }));
  } catch (error) {
    if (!(error instanceof TooDeep)) throw error;
    context.addIssue({ code: 'custom', message: `Nests more than ${MAX_NESTING} elements` });
    return '';
  }
}

/** An emptied editor still sends a paragraph. */
export function isBlankHtml(html: string): boolean {
  return html.replace(/<\/?(p|br|div|span)\b[^<>]*>|&nbsp;/g, '').trim() === '';
}

// Sanitized HTML has one spelling, with "<", ">" and quotes escaped in attributes: no parser needed.
const ANCHOR_TAGS = /<a(?: [^<>]*)?>|<\/a>/g;
const HREF = new RegExp(` href="node:(${NODE_ID})`);

export const richTextLinks: NodeLinks = {
  replaceIds: (html, replace) =>
    html.replace(ANCHOR_TAGS, (tag) =>
      tag.replace(HREF, (_href, id: string) => ` href="node:${replace(id)}`),
    ),

  resolve(html, urlOf) {
    const dropped: boolean[] = [];
    return html.replace(ANCHOR_TAGS, (tag) => {
      if (tag === '</a>') return dropped.pop() ? '' : tag;
      const id = HREF.exec(tag)?.[1];
      const url = id === undefined ? undefined : urlOf(id);
      dropped.push(url === null);
      if (url === undefined) return tag;
      return url === null ? '' : tag.replace(HREF, () => ` href="${escapeAttribute(url)}`);
    });
  },
};

function escapeAttribute(value: string): string {
  return value.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

import { escapeHtml, toHtml } from '#hierarchy';
import type { LiveNode } from '#read-model';
import { type Content, HTML_TYPE } from '../delivery/answer.js';
import { type Page, breadcrumbsOf } from './find-page.js';

const STYLE =
  'body{font:1.05rem/1.6 system-ui,sans-serif;max-width:46rem;margin:2rem auto;padding:0 1rem}' +
  'h1{line-height:1.2}img{max-width:100%}:root{color-scheme:light dark}';

const POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src * data:";

/** A plain page with its breadcrumbs and children, so that any site can be browsed. */
export function htmlPageOf({ node, movedTo }: Page, search: string): Content {
  if (movedTo !== null) {
    return {
      status: 301,
      type: HTML_TYPE,
      body: Buffer.alloc(0),
      headers: { location: movedTo + search },
    };
  }
  // Without a host of its own, a site is only reached as long as ?site= stays on the links.
  const site = new URLSearchParams(search).has('site') ? `?site=${node.view.tree}` : '';
  const href = ({ url }: LiveNode): string => `${url}${site}`;
  const crumbs = breadcrumbsOf(node).map(
    (crumb) => `<a href="${escapeHtml(href(crumb))}">${escapeHtml(crumb.title)}</a>`,
  );
  const { content } = node.view.bodyOf(node).fields;
  const html = `<!doctype html>
<html lang="${node.view.locale.replaceAll('_', '-')}">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeHtml(node.title)}</title>
<style>${STYLE}</style>
<nav aria-label="Breadcrumbs">${crumbs.join(' › ')}</nav>
<main dir="auto">
<h1>${escapeHtml(node.title)}</h1>
${typeof content === 'string' ? content : ''}
${toHtml(node.children, { title: ({ title }) => title, href, maxDepth: 1 })}
</main>
</html>
`;
  return {
    type: HTML_TYPE,
    body: Buffer.from(html),
    headers: { 'content-security-policy': POLICY },
  };
}

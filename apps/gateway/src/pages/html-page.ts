import { type Item, languageTag } from '#contracts';
import { type Content, HTML_TYPE, Items, type Visit, hidesBlocks } from '#delivery';
import { escapeHtml, toHtml } from '#hierarchy';
import type { LiveNode } from '#read-model';
import { type Page, breadcrumbsOf } from './find-page.js';

const STYLE =
  'body{font:1.05rem/1.6 system-ui,sans-serif;max-width:46rem;margin:2rem auto;padding:0 1rem}' +
  'h1{line-height:1.2}img{max-width:100%}:root{color-scheme:light dark}';

const POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src * data:";

const isOwnPath = (url: string): boolean => /^\/(?!\/)[^?#]*$/.test(url);

/** Only rich text is markup; it was sanitized when it was saved. */
function richTextOf(visit: Visit, node: LiveNode, item: Item): string {
  const properties = visit.typeOf(node)?.properties ?? [];
  const values = properties
    .filter((each) => each.type === 'text_editor')
    .map(({ name }) => item[name]);
  return values.filter((value) => typeof value === 'string').join('\n');
}

/** A plain page with its breadcrumbs and children, so that any site can be browsed. */
export async function htmlPageOf(
  visit: Visit,
  { node, redirect }: Page,
  search: string,
): Promise<Content> {
  if (redirect || !node) {
    const { status = 302, location = '/' } = redirect ?? {};
    const headers = { location: isOwnPath(location) ? location + search : location };
    return { status, type: HTML_TYPE, body: Buffer.alloc(0), headers };
  }
  // Without a host of its own, a site is only reached as long as ?site= stays on the links.
  const site = new URLSearchParams(search).has('site') ? `?site=${node.view.tree}` : '';
  const href = ({ url }: LiveNode): string | null => (url && isOwnPath(url) ? url + site : url);
  const crumbs = breadcrumbsOf(node).map(
    (crumb) => `<a href="${escapeHtml(href(crumb) ?? '')}">${escapeHtml(crumb.title)}</a>`,
  );
  const items = new Items(visit, node.view.locale, node);
  const shown = node.original ?? node;
  const parts = [shown, ...(hidesBlocks(node) ? [] : shown.blocks)];
  const texts = await Promise.all(
    parts.map(async (part) => richTextOf(visit, part, await items.item(part, 1))),
  );
  const { metaTitle, metaDescription, noIndex } = await items.item(node, 1);
  const meta = [
    ...(metaDescription
      ? [`<meta name="description" content="${escapeHtml(metaDescription)}">\n`]
      : []),
    ...(noIndex ? ['<meta name="robots" content="noindex">\n'] : []),
  ];
  const html = `<!doctype html>
<html lang="${languageTag(node.locale)}">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeHtml(metaTitle)}</title>
${meta.join('')}<style>${STYLE}</style>
<nav aria-label="Breadcrumbs">${crumbs.join(' › ')}</nav>
<main dir="auto">
<h1>${escapeHtml(node.title)}</h1>
${texts.join('\n')}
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

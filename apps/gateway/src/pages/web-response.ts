import type { WebResponse } from '#contracts';
import { itemOf, summaryOf } from '#read-model';
import { type Page, breadcrumbsOf, headOf } from './find-page.js';

export function webResponseOf({ node, movedTo }: Page, maxAge: number): WebResponse {
  return {
    '@context': '/api/contexts/WebResponse',
    '@id': `/api/web_response_by_path?path=${node.url}`,
    '@type': 'WebResponse',
    item: itemOf(node),
    breadcrumbs: { items: breadcrumbsOf(node).map(summaryOf) },
    head: headOf(node),
    blocks: [],
    realms: [],
    hidingBlocks: false,
    maxAge,
    ...(movedTo !== null && { redirect: { status: 301, location: movedTo } }),
  };
}

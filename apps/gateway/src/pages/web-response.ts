import type { PageQuery, WebResponse } from '#contracts';
import {
  BLOCK_DEPTH,
  type Content,
  Items,
  type Visit,
  hidesBlocks,
  json,
  realmsOf,
  trimmed,
  walkBlocks,
  wants,
} from '#delivery';
import { summaryOf } from '#read-model';
import { breadcrumbsOf, findPage } from './find-page.js';
import { alternatesOf, headOf, linkHeaderOf } from './head.js';

const MEMBERS =
  /^(@context|@id|@type|item|breadcrumbs|head|blocks|realms|hidingBlocks|maxAge|audience|redirect)(\.|$)/;

export async function webResponseOf(visit: Visit, query: PageQuery): Promise<Content> {
  // A name that is none of the answer's own is one of its item.
  const fields = query.fields?.map((path) =>
    MEMBERS.test(path.trim()) ? path : `item.${path.trim()}`,
  );
  const withBlocks = wants(fields, 'blocks');
  await visit.audience.listen();
  const { node, redirect } = await findPage(
    visit,
    query.path,
    withBlocks ? { blocks: BLOCK_DEPTH } : {},
  );
  const items = new Items(visit, node?.view.locale ?? visit.locale(false), node);
  const [item, head, blocks] = await Promise.all([
    node && items.item(node, 0),
    headOf(items, node),
    node && withBlocks ? walkBlocks(items, node, query) : [],
  ]);

  const id = `/api/web_response_by_path?path=${node?.path ?? encodeURIComponent(query.path)}`;
  const response: WebResponse = {
    '@context': '/api/contexts/WebResponse',
    '@id': id,
    '@type': 'WebResponse',
    item: item ?? {
      '@id': `${id}#redirection`,
      '@type': 'Redirection',
      url: redirect?.location ?? '',
    },
    breadcrumbs: {
      '@id': `${id}#breadcrumbs`,
      '@type': 'Breadcrumbs',
      items: node ? breadcrumbsOf(node).map(summaryOf) : [],
    },
    head,
    blocks: blocks as WebResponse['blocks'],
    realms: node ? realmsOf(node, node.original ?? node) : [],
    hidingBlocks: node ? hidesBlocks(node) : false,
    maxAge: 0,
    audience: visit.audience.summary,
    redirect,
  };
  const ofAudience = visit.audience.headers(false);
  response.maxAge = visit.maxAge;
  // A client that is not told of a redirect would show the page at the wrong URL.
  const kept = trimmed(response, fields?.length ? [...fields, 'redirect'] : undefined);
  return {
    ...json(kept),
    headers: { ...ofAudience, ...linkHeaderOf(node ? alternatesOf(visit, node) : []) },
  };
}

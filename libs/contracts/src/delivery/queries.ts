import { z } from 'zod';
import { commaList, listQuery, paging } from '../list.js';
import { revisionToken } from '../revision.js';
import { flag, locale, moment, nodeRef, text } from '../values.js';

export const deliveryQuery = z.object({
  _locale: locale.optional(),
  minRevision: revisionToken.optional().describe('The Coppice-Revision of a write to wait for'),
  _preview: flag.optional().describe('Show working copies; needs a token'),
  token: text.max(2000).optional().describe('That of a preview link'),
  password: text.max(1000).optional().describe('That of a realm; the header is safer'),
});
export type DeliveryQuery = z.infer<typeof deliveryQuery>;

export const previewLinkQuery = deliveryQuery
  .pick({ token: true, minRevision: true })
  .required({ token: true });

export const siteQuery = deliveryQuery.extend({ site: text.max(100).optional() });
export type SiteQuery = z.infer<typeof siteQuery>;

export const pageQuery = siteQuery.extend({ path: text });
export type PageQuery = z.infer<typeof pageQuery>;

export const treeQuery = deliveryQuery.extend({
  root: nodeRef.optional(),
  depth: z
    .string()
    .regex(/^\d{1,9}$/, 'Must be a whole number')
    .transform(Number)
    .optional()
    .describe('Levels below the root'),
  format: z.enum(['nested', 'flat', 'options', 'html', 'text']).default('nested'),
});
export type TreeQuery = z.infer<typeof treeQuery>;

export const childrenQuery = deliveryQuery.extend(paging.shape);
export type ChildrenQuery = z.infer<typeof childrenQuery>;

export const nodesQuery = listQuery
  .extend({
    ...deliveryQuery.shape,
    parentId: nodeRef.optional(),
    type: commaList.optional().describe('Any of these'),
    tags: commaList.optional().describe('Any of these'),
    'filter[publishedAt][from]': moment.optional(),
    'filter[publishedAt][to]': moment.optional(),
    sortBy: z.enum(['position', 'title', 'publishedAt']).default('position'),
  })
  .loose()
  // A filter that is passed over would give rows that look filtered.
  .superRefine((query, context) => {
    for (const name of Object.keys(query).filter((key) =>
      /^filter(?!\[publishedAt\]\[(from|to)\]$)/.test(key),
    )) {
      context.addIssue({ code: 'custom', path: [name], message: 'Is not a known filter' });
    }
  });
export type NodesQuery = z.infer<typeof nodesQuery>;

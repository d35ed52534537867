import { z } from 'zod';
import { audienceName } from '../audiences.js';
import { commaList, listQuery, paging } from '../list.js';
import { revisionToken } from '../revision.js';
import { flag, locale, moment, nodeRef, text, treeKey } from '../values.js';

export const deliveryQuery = z.object({
  _locale: locale.optional(),
  minRevision: revisionToken.optional().describe('The Coppice-Revision of a write to wait for'),
  _preview: flag.optional().describe('Show working copies; needs a token'),
  _group: audienceName.optional().describe('The target group to answer for'),
  _variant: text
    .max(2000)
    .optional()
    .describe('The variants to answer for, as test:variant with commas between'),
  token: text.max(2000).optional().describe('That of a preview link'),
  password: text.max(1000).optional().describe('That of a realm; the header is safer'),
});
export type DeliveryQuery = z.infer<typeof deliveryQuery>;

const fields = text
  .max(4000)
  .pipe(commaList)
  .optional()
  .describe('The members to keep, such as title,blocks.item.id');

export const trimmedQuery = deliveryQuery.extend({ fields });
export type TrimmedQuery = z.infer<typeof trimmedQuery>;

export const previewLinkQuery = deliveryQuery
  .pick({ token: true, minRevision: true })
  .required({ token: true });

const site = text.max(100).optional();

export const siteQuery = deliveryQuery.extend({ site });
export type SiteQuery = z.infer<typeof siteQuery>;

export const commonQuery = siteQuery.extend({ fields });
export type CommonQuery = z.infer<typeof commonQuery>;

export const pageQuery = commonQuery.extend({
  path: text,
  groups: commaList
    .pipe(z.array(z.enum(['children', 'childrenCount', 'parent', 'level', 'metadata'])))
    .optional()
    .describe('What the walkers of blocks show; children,childrenCount,level if left out'),
});
export type PageQuery = z.infer<typeof pageQuery>;

export const treeQuery = trimmedQuery.extend({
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

export const childrenQuery = trimmedQuery.extend(paging.shape);
export type ChildrenQuery = z.infer<typeof childrenQuery>;

const operator = z.enum(['and', 'or']).optional().describe('or if left out');

export const nodesQuery = listQuery
  .extend({
    ...trimmedQuery.shape,
    parentId: nodeRef.optional().describe('Its children'),
    branch: nodeRef.optional().describe('All below it'),
    type: commaList.optional().describe('Any of these'),
    tags: commaList.optional(),
    tagOperator: operator,
    categories: commaList.optional().describe('Their ids'),
    categoryOperator: operator,
    'filter[publishedAt][from]': moment.optional(),
    'filter[publishedAt][to]': moment.optional(),
    sortBy: z.string().max(200).optional().describe('position, title, publishedAt or a field'),
    total: flag.default(true).describe('False leaves total and pages null, which is much cheaper'),
  })
  .loose();
export type NodesQuery = z.infer<typeof nodesQuery>;

export const cursorQuery = trimmedQuery.extend({
  cursor: z
    .string()
    .regex(/^[0-9a-z]{9}[0-9a-f-]{36}$/, 'Must be the cursor of an earlier answer')
    .optional(),
  limit: z.coerce.number().int().min(1).max(1000).default(100),
});
export type CursorQuery = z.infer<typeof cursorQuery>;

const searching = z.object({
  q: text.trim().min(1, 'Must not be empty').max(200),
  type: commaList.optional().describe('Any of these'),
  page: paging.shape.page,
  limit: z.coerce.number().int().min(1).max(100).default(10),
});

export const searchQuery = commonQuery.extend({
  ...searching.shape,
  tree: treeKey.optional().describe('A collection to search in place of the site'),
});
export type SearchQuery = z.infer<typeof searchQuery>;

export const adminSearchQuery = searching.extend({
  locale: locale.optional(),
  minRevision: deliveryQuery.shape.minRevision,
});
export type AdminSearchQuery = z.infer<typeof adminSearchQuery>;

export const mediaQuery = deliveryQuery.extend({
  format: z.string().max(100).optional().describe('The name of a rendition'),
  type: z.enum(['webp', 'avif', 'jpg', 'png']).default('webp'),
});
export type MediaQuery = z.infer<typeof mediaQuery>;

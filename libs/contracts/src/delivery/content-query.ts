import { z } from 'zod';
import { moment, nodeRef, text, treeKey } from '../values.js';

const value = z.union([text, z.number(), z.boolean()]);
const names = z.array(text).max(1000);
const operator = z.enum(['and', 'or']);

const fieldFilter = z.union([
  value,
  z.array(value).max(1000),
  z.strictObject({ from: value, to: value, gt: value, lt: value }).partial(),
]);
export type FieldFilter = z.infer<typeof fieldFilter>;

/** Which nodes a list holds. The list route, `smart_content` and project code all come down to it. */
export const contentQuery = z
  .strictObject({
    /** The tree of the request if left out. */
    tree: treeKey,
    /** The children of this node, by id or key. */
    parent: nodeRef,
    /** All below this node. */
    branch: nodeRef,
    types: names,
    tags: names,
    /** `or` if left out. */
    tagOperator: operator,
    categories: names,
    categoryOperator: operator,
    ids: z.array(text).max(10_000),
    excludedIds: z.array(text).max(10_000),
    /** Part of the title. */
    search: text.max(200),
    publishedAt: z.strictObject({ from: moment, to: moment }).partial(),
    /** By field: a value, any of several, or bounds. */
    fields: z.record(z.string(), fieldFilter),
    /** `position` (the default), `title`, `publishedAt` or a field. */
    sortBy: z.string().max(200),
    sortOrder: z.enum(['asc', 'desc']),
    offset: z.int().min(0),
    /** 10 if left out. */
    limit: z.int().min(0).max(10_000),
  })
  .partial();
export type ContentQuery = z.infer<typeof contentQuery>;

import { z } from 'zod';
import { text } from './values.js';

export const commaList = text.transform((value) => value.split(',').filter((item) => item !== ''));

export const paging = z.object({
  page: z.coerce.number().int().min(1).max(1e9).default(1),
  limit: z.coerce.number().int().min(1).max(10_000).default(10),
});
export type Paging = z.infer<typeof paging>;

/** Sulu's list parameters. */
export const listQuery = paging.extend({
  search: text.max(200).optional().describe('Part of the title; * stands for any text'),
  sortOrder: z.enum(['asc', 'desc']).default('asc'),
  ids: commaList.optional(),
  excludedIds: commaList.optional(),
});

/** The parts of a search that must follow each other in a title. */
function searchParts(search: string): string[] {
  return search.split('*').filter((part) => part !== '');
}

export function matchesSearch(text: string, search: string): boolean {
  const lower = text.toLowerCase();
  let from = 0;
  return searchParts(search.toLowerCase()).every((part) => {
    const at = lower.indexOf(part, from);
    from = at + part.length;
    return at >= 0;
  });
}

/** The same for MongoDB. Atomic groups keep many wildcards from making the match backtrack. */
export function searchRegex(search: string): { $regex: string; $options: string } {
  const literal = (part: string): string =>
    part.replace(/[^\w\u0080-\uffff]/g, (char) => `\\x{${char.charCodeAt(0).toString(16)}}`);
  const parts = searchParts(search).map((part) => `(?>.*?${literal(part)})`);
  return { $regex: `^${parts.join('')}`, $options: 'is' };
}

export interface List<Resource extends string, Item> extends Paging {
  _embedded: Record<Resource, Item[]>;
  pages: number;
  total: number;
}

export function listSchema(resource: string, item: z.ZodType): z.ZodObject {
  const count = z.int();
  const _embedded = z.object({ [resource]: z.array(item) });
  return z.object({ _embedded, page: count, limit: count, pages: count, total: count });
}

export function offsetOf({ page, limit }: Paging): number {
  return (page - 1) * limit;
}

export function pageOf<Item>(items: readonly Item[], asked: Paging): Item[] {
  return items.slice(offsetOf(asked), offsetOf(asked) + asked.limit);
}

/** A list that is never long enough for paging. */
export function wholeList<Resource extends string, Item>(
  resource: Resource,
  items: Item[],
): List<Resource, Item> {
  return toList(resource, items, items.length, { page: 1, limit: Math.max(1, items.length) });
}

export function toList<Resource extends string, Item>(
  resource: Resource,
  items: Item[],
  total: number,
  { page, limit }: Paging,
): List<Resource, Item> {
  const _embedded = { [resource]: items } as Record<Resource, Item[]>;
  return { _embedded, page, limit, pages: Math.max(1, Math.ceil(total / limit)), total };
}

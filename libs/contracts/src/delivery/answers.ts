import { z } from 'zod';
import { jsonObject } from '../values.js';

const branch = z.object({
  id: z.string(),
  key: z.string().nullable(),
  type: z.string(),
  title: z.string(),
  slug: z.string(),
  url: z.string().nullable().describe('Percent-encoded; null in a collection'),
});
export type Branch = z.infer<typeof branch>;

export const summary = branch
  .extend({ '@id': z.string(), '@type': z.string() })
  .meta({ id: 'Summary' });
export type Summary = z.infer<typeof summary>;

export const item = z
  .looseObject({
    ...summary.shape,
    parentId: z.string().nullable(),
    visible: z.boolean(),
    tags: z.array(z.string()),
    attributes: jsonObject,
    publishedAt: z.string().nullable(),
    metaTitle: z.string(),
    noIndex: z.boolean(),
    node: z.object({ nodeName: z.string(), visible: z.boolean() }),
    translation: z.object({ locale: z.string() }),
    aliasOf: summary.optional(),
  })
  .meta({ id: 'Item', description: "A node, with its type's fields as further members" });
export type Item = z.infer<typeof item>;

export const nestedNode = branch
  .extend({
    childrenCount: z.int(),
    get children(): z.ZodArray<z.ZodType> {
      return z.array(nestedNode);
    },
  })
  .meta({ id: 'NestedNode' });

const walker = z
  .object({
    '@type': z.string(),
    item: summary,
    level: z.int(),
    childrenCount: z.int(),
    get children(): z.ZodArray<z.ZodType> {
      return z.array(walker);
    },
  })
  .meta({ id: 'Walker' });

const head = z.object({ siteName: z.string(), metaTitle: z.string(), noIndex: z.boolean() });
export type Head = z.infer<typeof head>;

export const webResponse = z
  .object({
    '@context': z.string(),
    '@id': z.string(),
    '@type': z.literal('WebResponse'),
    item,
    breadcrumbs: z.object({ items: z.array(summary) }),
    head,
    blocks: z.array(walker),
    realms: z.array(
      z.object({
        '@id': z.string(),
        '@type': z.literal('Realm'),
        name: z.string(),
        type: z.string(),
        behaviour: z.string(),
        authenticationScheme: z.string(),
        granted: z.boolean(),
      }),
    ),
    hidingBlocks: z.boolean(),
    maxAge: z.int(),
    redirect: z
      .object({ status: z.literal([301, 302]), location: z.string() })
      .optional()
      .describe('301 from a former URL, 302 for a link'),
  })
  .meta({ id: 'WebResponse' });
export type WebResponse = z.infer<typeof webResponse>;

export const commonContent = z
  .object({
    home: item,
    head,
    menus: z.record(z.string(), walker),
    settings: jsonObject,
    urls: z.record(z.string(), z.string()),
    colors: z.record(z.string(), z.string()),
    errorPage: z.object({ '@type': z.string(), item, children: z.array(walker) }).nullable(),
  })
  .meta({ id: 'CommonContent' });
export type CommonContent = z.infer<typeof commonContent>;

export const siblings = z.object({ previous: summary.nullable(), next: summary.nullable() });
export type Siblings = z.infer<typeof siblings>;

import { z } from 'zod';
import { focalPoint } from '../admin/media.js';
import { realmBehaviour, realmType } from '../admin/protection.js';
import { listSchema } from '../list.js';
import { jsonObject } from '../values.js';

const linked = z.object({ '@id': z.string(), '@type': z.string() });

const branch = z.object({
  id: z.string(),
  key: z.string().nullable(),
  type: z.string(),
  title: z.string(),
  slug: z.string(),
  url: z.string().nullable().describe('Percent-encoded; null in a collection'),
});
export type Branch = z.infer<typeof branch>;

export const summary = branch.extend(linked.shape).meta({ id: 'Summary' });
export type Summary = z.infer<typeof summary>;

export const item = z
  .looseObject({
    ...summary.shape,
    url: branch.shape.url.optional().describe('A block has none'),
    parentId: z.string().nullable(),
    visible: z.boolean(),
    tags: z.array(z.string()),
    attributes: jsonObject,
    publishedAt: z.string().nullable(),
    modifiedAt: z.string().nullable(),
    metaTitle: z.string(),
    metaDescription: z.string().optional(),
    noIndex: z.boolean(),
    node: linked.extend({ nodeName: z.string(), visible: z.boolean() }),
    translation: z.object({ locale: z.string() }),
    aliasOf: summary.optional(),
  })
  .meta({ id: 'Item', description: "A node, with its type's fields as further members" });
export type Item = z.infer<typeof item>;

const rendition = z.object({
  width: z.int(),
  height: z.int(),
  url: z.string().describe('JPEG or PNG'),
  webp: z.string(),
  avif: z.string(),
});

export const mediaDocument = linked
  .extend({
    id: z.string(),
    title: z.string(),
    name: z.string(),
    alt: z.string(),
    description: z.string().optional(),
    copyright: z.string().optional(),
    url: z.string(),
    publicUrl: z.string(),
    relativePath: z.string().describe('Its url below /media/'),
    filename: z.string(),
    mimeType: z.string(),
    type: z.string(),
    size: z.int(),
    processable: z.boolean(),
    width: z.int().optional(),
    height: z.int().optional(),
    imageWidth: z.string().optional(),
    imageHeight: z.string().optional(),
    focalPoint: focalPoint.optional(),
    formats: z.record(z.string(), rendition),
    displayOption: z.string().optional(),
  })
  .meta({ id: 'Document' });
export type MediaDocument = z.infer<typeof mediaDocument>;

export const nestedNode = branch
  .extend({
    childrenCount: z.int(),
    get children(): z.ZodArray<z.ZodType> {
      return z.array(nestedNode);
    },
  })
  .meta({ id: 'NestedNode' });

const walker = z
  .looseObject({
    '@type': z.string(),
    item: summary.loose(),
    level: z.int().optional(),
    childrenCount: z.int().optional(),
    get children(): z.ZodOptional<z.ZodArray<z.ZodType>> {
      return z.array(walker).optional();
    },
  })
  .meta({ id: 'Walker' });

const alternate = z.object({ locale: z.string(), url: z.string(), title: z.string() });
export type Alternate = z.infer<typeof alternate>;

const head = linked
  .extend({
    siteName: z.string(),
    metaTitle: z.string(),
    metaDescription: z.string().nullable(),
    noIndex: z.boolean(),
    noFollow: z.boolean(),
    canonicalUrl: z.string().nullable(),
    shareImage: mediaDocument.nullable(),
    homePageUrl: z.string(),
    alternates: z.array(alternate),
  })
  .loose()
  .meta({ id: 'Head' });
export type Head = z.infer<typeof head>;

export const webResponse = z
  .object({
    '@context': z.string(),
    '@id': z.string(),
    '@type': z.literal('WebResponse'),
    item: z.union([item, linked.extend({ url: z.string() }).describe('Of a redirect to no page')]),
    breadcrumbs: linked.extend({ items: z.array(summary) }),
    head,
    blocks: z.array(walker),
    realms: z.array(
      linked.extend({
        name: z.string(),
        type: realmType,
        behaviour: realmBehaviour,
        authenticationScheme: z.string(),
        granted: z.boolean(),
      }),
    ),
    hidingBlocks: z.boolean(),
    maxAge: z.int(),
    audience: z
      .object({ group: z.string().nullable(), variants: z.record(z.string(), z.string()) })
      .optional()
      .describe('Whom it is for, if it differs between visitors'),
    redirect: z
      .object({ status: z.int(), location: z.string() })
      .optional()
      .describe("301 from a former URL, 302 for a link, or a redirect's own"),
  })
  .meta({ id: 'WebResponse' });
export type WebResponse = z.infer<typeof webResponse>;

export const commonContent = z
  .looseObject({
    home: item,
    head,
    menus: z.record(z.string(), walker),
    settings: jsonObject,
    urls: z.record(z.string(), z.string()),
    colors: z.record(z.string(), z.string()),
    errorPage: walker.nullable(),
  })
  .meta({ id: 'CommonContent' });

export const siblings = z.object({ previous: summary.nullable(), next: summary.nullable() });
export type Siblings = z.infer<typeof siblings>;

export const cursorAnswer = z.object({
  _embedded: z.object({ nodes: z.array(item) }),
  cursor: z.string().nullable().describe('Goes on from here'),
  done: z.boolean(),
});

const hit = z.object({
  item: summary,
  score: z.number(),
  highlights: z
    .object({ title: z.string(), text: z.string() })
    .describe('Escaped HTML, with <mark> around each match'),
});
export type Hit = z.infer<typeof hit>;

export const searchAnswer = listSchema('hits', hit).extend({
  facets: z.object({ type: z.array(z.object({ value: z.string(), count: z.int() })) }),
  truncated: z.boolean().describe('There were more matches than are ranked and counted'),
});

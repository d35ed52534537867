import { z } from 'zod';
import { type ContentQuery, type JsonObject, type MediaDocument, nodeRef } from '#contracts';
import type { ChildrenOf, Definition } from '#hierarchy';
import { aFunction, name } from './shapes.js';

export type { ContentQuery, MediaDocument };

/** A node that the visitor may see. Wherever project code returns one, it is sent as an item. */
export interface Content {
  readonly id: string;
  readonly tree: string;
  readonly key: string | null;
  readonly type: string;
  readonly title: string;
  readonly slug: string;
  readonly url: string | null;
  readonly locale: string;
  readonly parentId: string | null;
  readonly tags: readonly string[];
  readonly publishedAt: string | null;
  /** As they are stored, so selections are ids. Passwords are left out. */
  readonly fields: JsonObject;
}

/** Reads as the visitor of the request. What it reads is what the answer is purged for. */
export interface Reading {
  tree: string;
  locale: string;
  /** The page that was asked for, if one was. */
  page: Content | null;
  /** By id or key, in the request's tree unless one is named. */
  find: (ref: string, tree?: string) => Promise<Content | null>;
  list: (query: ContentQuery) => Promise<Content[]>;
  count: (query: ContentQuery) => Promise<number>;
  children: (of: Content) => Promise<Content[]>;
  blocks: (of: Content) => Promise<Content[]>;
  media: (id: string) => Promise<MediaDocument | null>;
  settings: () => Promise<JsonObject>;
  /** The key of the visitor's target group. Asking makes the page differ by group. */
  group: () => string | null;
  /** The visitor's variant in an A/B test, if that applies to the page. */
  variant: (test: string) => string | undefined;
  /** Lets another system purge the answer by this tag. */
  tag: (tag: string) => void;
  /** For code that depends on the clock or another system, of which no purge can know. */
  expiresIn: (seconds: number) => void;
}

/** An object of one's own is sent as it is, and its `type` finds its definition. */
export type Walked = Content | JsonObject;

export type WalkerDefinition =
  | ((
      item: Content,
      reading: Reading,
      walker: Parameters<ChildrenOf<Walked, Reading>>[2],
    ) => ReturnType<ChildrenOf<Walked, Reading>>)
  | (Pick<Definition<Walked, Reading>, 'stop'> & {
      children?: Extract<WalkerDefinition, (...args: never[]) => unknown>;
      childrenOfAll?: (items: Content[], reading: Reading) => Soon<readonly (readonly Walked[])[]>;
      count?: (item: Content, reading: Reading) => Soon<number>;
    });

type Soon<Value> = Value | PromiseLike<Value>;

/** Gives members to add to an item. */
export type Serializer = (item: Content, reading: Reading) => Soon<JsonObject | void>;

/** Gives the query to run in place of the one that was asked for, or nothing. */
export type QueryHook = (
  query: ContentQuery & { tree: string },
  reading: Reading,
  source: 'api' | 'smart_content' | 'project',
) => Soon<ContentQuery | void>;

export interface SitemapEntry {
  /** A path of the site, or a whole URL. */
  url: string;
  lastModified?: string;
  priority?: number;
  changeFrequency?: string;
}

const definition = z.custom<WalkerDefinition>(
  (value) =>
    [
      value,
      ...['children', 'childrenOfAll', 'count'].map(
        (member) => (value as JsonObject | null)?.[member],
      ),
    ].some((each) => typeof each === 'function'),
  'Must be a function, or an object with children, childrenOfAll or count',
);

const depth = z.int().min(1).max(20).optional();

const side = z.int().min(1).max(8000).optional();

const format = z
  .strictObject({
    width: side,
    height: side,
    /** `cover` fills both sides and crops around the focal point; `inside` keeps the whole image. */
    fit: z.enum(['cover', 'inside']).default('inside'),
    quality: z.int().min(1).max(100).optional(),
  })
  .refine(({ width, height }) => width ?? height, 'Needs a width or a height')
  .refine(
    ({ fit, width, height }) => fit === 'inside' || (width && height),
    'To cover, it needs both',
  );
export type ImageFormat = z.output<typeof format>;

const FORMATS: Record<string, ImageFormat> = {
  thumbnail: { width: 200, height: 200, fit: 'cover' },
  small: { width: 480, fit: 'inside' },
  medium: { width: 960, fit: 'inside' },
  large: { width: 1920, fit: 'inside' },
};

export const deliveryShape = {
  /** By type: the children of its blocks. */
  walkers: z.record(z.string(), definition).default({}),
  /** By type, or `*` for all. */
  serializers: z.record(z.string(), aFunction<Serializer>()).default({}),
  /** By member of the common content. */
  commonContent: z.record(name, aFunction<(reading: Reading) => unknown>()).default({}),
  queryHooks: z.array(aFunction<QueryHook>()).default([]),
  menus: z
    .record(
      name,
      z.union(
        [z.strictObject({ root: nodeRef, depth }), z.strictObject({ context: name, depth })],
        'Must be {root, depth?} or {context, depth?}',
      ),
    )
    .default({}),
  /** By name: entries for URLs that are no nodes. */
  sitemap: z.record(name, aFunction<(reading: Reading) => Soon<SitemapEntry[]>>()).default({}),
  /** The rules of robots.txt. */
  robots: z.string().default('User-agent: *\nDisallow: /admin/'),
  /** Renditions of images, beside and over the built-in ones. */
  imageFormats: z
    .record(name, format)
    .default({})
    .transform((own) => ({ ...FORMATS, ...own })),
};

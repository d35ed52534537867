import type { Branch, Item, Linked, MediaDocument, Summary } from './content.js';

export interface Walker<Shown> extends Linked {
  item: Shown;
  level: number;
  childrenCount: number;
  children: Walker<Shown>[];
  metadata?: Record<string, unknown>;
}

/** A type with a field `blocks` has its block nodes under another name, where that field is set. */
export type WithBlocks<Page extends Item, Content = Page> = Page extends { blocks?: unknown }
  ? 'blocks' extends keyof Page
    ? Page & { blockNodes?: Walker<Content>[] }
    : Page & { blocks: Walker<Content>[] }
  : Page & { blocks: Walker<Content>[] };

export interface Head extends Linked {
  siteName: string;
  metaTitle: string;
  metaDescription: string | null;
  noIndex: boolean;
  noFollow: boolean;
  canonicalUrl: string | null;
  shareImage: MediaDocument | null;
  homePageUrl: string;
  alternates: { locale: string; url: string; title: string }[];
  [setting: string]: unknown;
}

export interface Realm extends Linked {
  name: string;
  type: 'plain_password' | 'bearer_role' | 'bearer_user';
  behaviour: 'none' | 'deny' | 'hide_blocks';
  authenticationScheme: string;
  granted: boolean;
}

export interface WebResponse<Content extends Item> extends Linked {
  '@context': string;
  /** Look at `redirect` first: one that leads to no page of the site has only a `url` here. */
  item: Content;
  breadcrumbs: Linked & { items: Summary[] };
  head: Head;
  blocks: Walker<Content>[];
  realms: Realm[];
  hidingBlocks: boolean;
  maxAge: number;
  /** Whom it is for, if it differs between visitors. */
  audience?: { group: string | null; variants: Record<string, string> };
  redirect?: { status: number; location: string };
}

export interface CommonContent<Content extends Item> {
  home: Content;
  head: Head;
  menus: Record<string, Walker<Summary>>;
  settings: Record<string, unknown>;
  urls: Record<string, string>;
  colors: Record<string, string>;
  errorPage: Walker<Content> | null;
  [addition: string]: unknown;
}

export interface NestedNode extends Branch {
  childrenCount: number;
  children: NestedNode[];
}

export interface List<Resource extends string, Row> {
  _embedded: Record<Resource, Row[]>;
  page: number;
  limit: number;
  /** Null if no total was wanted. */
  pages: number | null;
  total: number | null;
}

export interface Hit {
  item: Summary;
  score: number;
  /** Escaped HTML, with `<mark>` around each match. */
  highlights: { title: string; text: string };
}

export interface SearchResult extends List<'hits', Hit> {
  pages: number;
  total: number;
  facets: { type: { value: string; count: number }[] };
  truncated: boolean;
}

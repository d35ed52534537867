export interface Branch {
  id: string;
  key: string | null;
  type: string;
  title: string;
  slug: string;
  /** Null in a collection. */
  url: string | null;
}

export interface Linked {
  '@id': string;
  '@type': string;
}

export interface Summary extends Branch, Linked {}

/** `coppice types` extends it with the fields of each type. */
export interface Item extends Omit<Summary, 'url'> {
  /** A block has none. */
  url?: string | null;
  parentId: string | null;
  visible: boolean;
  tags: string[];
  attributes: Record<string, unknown>;
  publishedAt: string | null;
  modifiedAt: string | null;
  metaTitle: string;
  metaDescription?: string;
  noIndex: boolean;
  node: Linked & { nodeName: string; visible: boolean };
  translation: { locale: string };
  aliasOf?: Summary;
}

/** An item whose fields are not declared. */
export type LooseItem = Item & Record<string, unknown>;

/** What a page refers to is whole; what that refers to in turn is a summary. */
export type Reference<Whole extends Item> = Whole extends Item
  ? Partial<Whole> & Pick<Whole, Exclude<keyof Summary, 'url'>>
  : never;

export interface Rendition {
  width: number;
  height: number;
  /** JPEG or PNG. */
  url: string;
  webp: string;
  avif: string;
}

export interface MediaDocument extends Linked {
  id: string;
  title: string;
  name: string;
  alt: string;
  description?: string;
  copyright?: string;
  url: string;
  publicUrl: string;
  relativePath: string;
  filename: string;
  mimeType: string;
  type: string;
  size: number;
  processable: boolean;
  width?: number;
  height?: number;
  imageWidth?: string;
  imageHeight?: string;
  focalPoint?: { x: number; y: number };
  formats: Record<string, Rendition>;
  displayOption?: string;
}

export interface Link {
  provider: string;
  href: string;
  url: string | null;
  title: string | null;
  locale?: string | null;
  target?: string | null;
  rel?: string | null;
  anchor?: string | null;
  query?: string | null;
}

export interface Location extends Partial<
  Record<'title' | 'street' | 'number' | 'code' | 'town' | 'country', string | null>
> {
  lat: number;
  long: number;
  zoom?: number | null;
}

export interface Seo {
  title?: string | null;
  description?: string | null;
  canonicalUrl?: string | null;
  image: MediaDocument | null;
  noIndex?: boolean;
  noFollow?: boolean;
  hideInSitemap?: boolean;
  priority?: number | null;
  changeFrequency?: string | null;
}

export interface Teasers {
  presentAs: string | null;
  items: {
    id: string;
    type?: string;
    title: string;
    url: string | null;
    /** HTML. */
    description: string | null;
    media: MediaDocument | null;
    item: Reference<LooseItem>;
  }[];
}

export interface SmartContent<Whole extends Item> {
  presentAs: string | null;
  /** Documents, if its provider is `media`. */
  items: (Reference<Whole> | MediaDocument)[];
}

export type Block<Key extends string, Fields> = Fields & {
  type: Key;
  _id?: string;
  settings?: Record<string, unknown>;
};

export interface ImageMap<Hotspot> {
  image: MediaDocument | null;
  hotspots?: (Hotspot & { hotspot?: Record<string, unknown> })[];
}

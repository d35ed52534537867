import type { JsonObject } from '#contracts';
import type { CacheLifetime } from './cache-lifetime.js';
import type { Condition } from '#conditions';
import type { ValueRules } from './properties/value-rules.js';

/** A text by language. */
export type Translated = Record<string, string>;

export type TypeKind = 'page' | 'article' | 'snippet' | 'block' | 'form';

export type Tag = { name: string } & Record<string, string>;

/** What a form needs to show a property or a section. */
export interface Appearance {
  name: string;
  title: Translated;
  info: Translated;
  /** Its width, of 12. */
  colspan: number;
  visibleCondition: Condition | null;
  disabledCondition: Condition | null;
}

export interface Property extends Appearance {
  type: string;
  mandatory: boolean;
  multilingual: boolean;
  placeholder: Translated;
  spaceAfter: number;
  params: JsonObject;
  tags: Tag[];
  /** Null if it is not marked for the search index. */
  search: { role: string | null } | null;
  defaultValue: unknown;
  /** Of a `block` or an `image_map`. */
  blocks: Blocks | null;
  rules: ValueRules;
}

export interface Section extends Appearance {
  layout: Layout;
}

export type Layout = (Property | Section)[];

export interface FieldSet {
  title: Translated;
  /** The top level, with sections flattened. */
  properties: Property[];
  layout: Layout;
}

export interface Blocks {
  /** A global block is its own `ContentType`, so these can form a cycle. */
  types: Map<string, FieldSet | ContentType>;
  defaultType: string;
  minOccurs: number;
  maxOccurs: number | null;
}

export interface ContentType extends FieldSet {
  kind: TypeKind;
  key: string;
  reachable: boolean;
  /** Null allows any. */
  childTypes: string[] | null;
  view: string | null;
  cacheLifetime: CacheLifetime | null;
  tags: Tag[];
}

export interface Column {
  name: string;
  /** The node's fields behind it: several for a concatenation, none if only the list knows it. */
  fields: string[];
  glue: string;
  title: Translated;
  shownByDefault: boolean;
  searchable: boolean;
  sortable: boolean;
}

export interface Collection {
  key: string;
  name: string;
  types: ContentType[];
  /** Null stands for those of all sites. */
  locales: string[] | null;
  /** Joined by a space, they make the title of an entry that is sent without one. */
  titleFields: string[];
  columns: Column[];
}

export interface TreeRef {
  key: string;
  kind: 'site' | 'collection';
}

export function isSection(item: Property | Section): item is Section {
  return 'layout' in item;
}

export function isPageKind(kind: TypeKind): boolean {
  return kind === 'page' || kind === 'article';
}

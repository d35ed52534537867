// What TypeScript declarations and Sulu's XML are both read into. Nothing is resolved yet.
import type { JsonObject } from '#contracts';
import type { Source } from './findings.js';
import type { Column, Tag, Translated, TypeKind } from './model.js';

export interface AppearanceDraft {
  at: Source;
  name: string;
  title?: Translated;
  info?: Translated;
  colspan?: number;
  visibleCondition?: string;
  disabledCondition?: string;
}

export interface PropertyDraft extends AppearanceDraft {
  type: string;
  /** Of a block that Sulu's XML writes as a `<property>`, and that counts as one. */
  isWrittenAsProperty?: boolean;
  mandatory?: boolean;
  multilingual?: boolean;
  placeholder?: Translated;
  spaceAfter?: number;
  params?: JsonObject;
  /** Where each param is, if that is known more closely than the property. */
  paramsAt?: Record<string, Source>;
  tags?: Tag[];
  types?: BlockTypeDraft[];
  defaultType?: string;
  minOccurs?: number;
  maxOccurs?: number;
}

export interface SectionDraft extends AppearanceDraft {
  items: ItemDraft[];
}

export type ItemDraft = PropertyDraft | SectionDraft;

export type BlockTypeDraft = { at: Source; name: string } & (
  { ref: string } | { title?: Translated; items: ItemDraft[] }
);

export interface TypeDraft {
  at: Source;
  kind: TypeKind;
  key: string;
  items: ItemDraft[];
  title?: Translated;
  reachable?: boolean;
  childTypes?: string[];
  view?: string;
  /** Seconds, or a cron expression. */
  cacheLifetime?: { at: Source; value: number | string };
  tags?: Tag[];
  includedFiles?: number;
}

export interface ColumnDraft extends Partial<Column> {
  at: Source;
  name: string;
  /** Fields that stand behind it if the type has them: Sulu's lists name those of an entity. */
  likelyFields?: string[];
  isConcatenation?: boolean;
}

export interface ListDraft {
  at: Source;
  key: string;
  columns: ColumnDraft[];
}

export interface CollectionDraft {
  at: Source;
  key: string;
  name?: string;
  /** Each a key, or one of the drafted types. */
  types: (string | TypeDraft)[];
  form?: string;
  list?: string;
  locales?: string[];
  titleFields?: string[];
  columns?: ColumnDraft[];
}

export interface Webspace {
  at: Source;
  key: string;
  name: string;
  /** The default one first. */
  locales: string[];
  fallbacks: Record<string, string>;
  hosts: string[];
  defaultTypes: { root?: string; child?: string };
  excludedTypes: string[];
  navigationContexts: string[];
}

export class Drafts {
  readonly types: TypeDraft[] = [];
  readonly lists: ListDraft[] = [];
  readonly collections: CollectionDraft[] = [];
  readonly webspaces: Webspace[] = [];
  readonly settings: { global?: TypeDraft; site?: TypeDraft } = {};
}

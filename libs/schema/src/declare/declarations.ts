import type { Tag, Translated, TypeKind } from '../model.js';
import { withOrigin } from './origin.js';
import type { PropertyValues } from './values.js';

/** A text by language; a plain one counts as English. */
export type Text = string | Translated;

/** A built-in type, a collection's selection or a custom one. */
export type PropertyTypeName = keyof PropertyValues | (string & {});

interface Shown {
  title?: Text;
  /** Help text. */
  info?: Text;
  /** Its width, of 12. */
  colspan?: number;
  /** JEXL. While it is false, the field is hidden and need not be filled in. */
  visibleCondition?: string;
  disabledCondition?: string;
}

export interface PropertyDeclaration extends Shown {
  type: PropertyTypeName;
  mandatory?: boolean;
  /** False shares one value among all locales. */
  multilingual?: boolean;
  placeholder?: Text;
  spaceAfter?: number;
  /** Sulu's, such as `max_length`, `values` and `default_value`. */
  params?: Readonly<Record<string, unknown>>;
  tags?: readonly Tag[];
  /** Marks it for the search index, with a role or without. */
  search?: boolean | 'title' | 'description' | 'image';
}

export interface BlockDeclaration extends PropertyDeclaration {
  type: 'block' | 'image_map';
  /** By name: fields of its own, or the key of a global block. */
  types: Readonly<Record<string, FieldSetDeclaration | { ref: string }>>;
  defaultType?: string;
  minOccurs?: number;
  maxOccurs?: number;
}

/** Groups fields in the form. Their values stay beside those outside it. */
export interface SectionDeclaration extends Shown {
  type: 'section';
  fields: FieldsDeclaration;
}

/** By name: a property, a block, a section, or just the name of a property type. */
export interface FieldsDeclaration {
  readonly [name: string]:
    PropertyTypeName | PropertyDeclaration | BlockDeclaration | SectionDeclaration;
}

export interface FieldSetDeclaration {
  title?: Text;
  fields: FieldsDeclaration;
}

export interface TypeDeclaration extends FieldSetDeclaration {
  key: string;
  /** If left out: `page`, or `form` for a type that only a collection names. */
  kind?: TypeKind;
  /** False gives nodes of a page or article type no URL. */
  reachable?: boolean;
  /** The keys of the types that its children may have; any if left out. */
  childTypes?: readonly string[];
  view?: string;
  /** Seconds, or a cron expression. */
  cacheLifetime?: number | string;
  tags?: readonly Tag[];
}

export interface ColumnDeclaration {
  name: string;
  /** The fields that it joins; the field of its name if left out. */
  fields?: readonly string[];
  glue?: string;
  title?: Text;
  shownByDefault?: boolean;
  searchable?: boolean;
  sortable?: boolean;
}

export interface CollectionDeclaration {
  key: string;
  name?: string;
  /** Types, or their keys. The first is the default. */
  types?: readonly (TypeDeclaration | string)[];
  /** The key of a form in Sulu's XML. */
  form?: string;
  /** The key of a list in Sulu's XML; the collection's own if left out. */
  list?: string;
  /** Those of all sites if left out. */
  locales?: readonly string[];
  titleFields?: readonly string[];
  columns?: readonly (ColumnDeclaration | string)[];
}

export interface SchemaDeclaration {
  types?: readonly TypeDeclaration[];
  collections?: readonly CollectionDeclaration[];
  settings?: { global?: FieldSetDeclaration; site?: FieldSetDeclaration };
}

/** Keeps a declaration's literal types for `FieldsOf`, and its place for error messages. */
export function defineType<const Declared extends TypeDeclaration>(type: Declared): Declared {
  return withOrigin(type, defineType);
}

export function defineCollection<const Declared extends CollectionDeclaration>(
  collection: Declared,
): Declared {
  return withOrigin(collection, defineCollection);
}

import { createContext, use } from 'react';

export type Values = Record<string, unknown>;

/** Types and collections as `GET /types` and `GET /collections` describe them. */
export interface Appearance {
  name: string;
  title?: unknown;
  info?: unknown;
  colspan?: number;
  visibleCondition?: string | null;
  disabledCondition?: string | null;
}

export interface Property extends Appearance {
  type: string;
  mandatory?: boolean;
  multilingual?: boolean;
  placeholder?: unknown;
  spaceAfter?: number;
  params?: Values;
  defaultValue?: unknown;
  selects?: { collection: string | null; multiple: boolean };
  types?: BlockType[];
  defaultType?: string;
  minOccurs?: number;
  maxOccurs?: number | null;
}

export interface Section extends Appearance {
  layout: Layout;
}

export type Layout = (string | Section)[];

export interface FieldSet {
  properties: Property[];
  /** In the order of the properties if left out. */
  layout?: Layout;
}

export interface BlockType extends Partial<FieldSet> {
  name: string;
  title?: unknown;
  /** The key of a global block, which has the fields. */
  ref?: string;
}

export interface ContentType extends FieldSet {
  kind: string;
  key: string;
  title: unknown;
  reachable: boolean;
  childTypes: string[] | null;
}

export interface Collection {
  key: string;
  name: string;
  titleFields: string[];
  columns: { name: string; title: unknown; shownByDefault: boolean; sortable: boolean }[];
}

export interface WidgetProps<Value> {
  property: Property;
  /** As errors name it, such as `fields.blocks.2.text`. */
  path: string;
  value: Value | undefined;
  /** Null empties it. */
  onChange: (value: Value | null) => void;
  input: {
    label: string;
    description?: string;
    error?: string;
    disabled: boolean;
    required: boolean;
    placeholder?: string;
  };
}

export interface FormState {
  errors: ReadonlyMap<string, string>;
  /** What conditions read. */
  scope: Values;
  locale?: string;
  /** Where pages are picked from first. */
  tree?: string;
  isMultilingual?: boolean;
  disabled?: boolean;
}

export const FormContext = createContext<FormState>({ errors: new Map(), scope: {} });

export const useForm = (): FormState => use(FormContext);

/** Declares a field of one of the admin's own forms. */
export function field(name: string, type: string, more: Partial<Property> = {}): Property {
  return { name, type, ...more };
}

export function choice(name: string, values: unknown[], more: Partial<Property> = {}): Property {
  return { name, type: 'single_select', ...more, params: { values } };
}

export function selection(
  name: string,
  collection: string | null,
  multiple: boolean,
  more: Partial<Property> = {},
): Property {
  return { name, type: 'selection', selects: { collection, multiple }, ...more };
}

export function defaultsOf({ properties }: FieldSet): Values {
  const all = properties.map((each): [string, unknown] => [
    each.name,
    each.defaultValue ?? leastBlocks(each),
  ]);
  return Object.fromEntries(all.filter(([, value]) => value !== undefined));
}

function leastBlocks({
  minOccurs: length,
  types = [],
  defaultType,
}: Property): Values[] | undefined {
  const type = types.find(({ name }) => name === defaultType);
  if (!length || !type) return undefined;
  return Array.from({ length }, () => ({
    type: type.name,
    ...defaultsOf({ properties: type.properties ?? [] }),
  }));
}

export function withValue(values: Values, name: string, value: unknown): Values {
  const next = { ...values, [name]: value };
  if (value === null || value === undefined) delete next[name];
  return next;
}

/** A stored value can date from a time when its field had another type. */
export const listIn = <Item>(value: Item[] | undefined | null): Item[] =>
  Array.isArray(value) ? value : [];

export const objectIn = (value: unknown): Values =>
  typeof value === 'object' && value !== null && !Array.isArray(value) ? (value as Values) : {};

export function moved<Item>(items: Item[], from: number, to: number): Item[] {
  return items.toSpliced(from, 1).toSpliced(to, 0, items[from]!);
}

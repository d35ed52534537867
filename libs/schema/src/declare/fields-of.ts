import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { PropertyValues } from './values.js';

/**
 * The `fields` of a node of a declared type. `Custom` is the type of the project's `propertyTypes`.
 * A field is optional unless it is mandatory and no condition can hide it.
 */
export type FieldsOf<Type extends { fields: object }, Custom = object> = Values<
  Exclude<Entries<Type['fields'], Custom, false>, { name: 'title' }>
>;

interface Entry {
  name: PropertyKey;
  value: unknown;
  required: boolean;
}

/** A union with one entry for each property, those in sections included. */
type Entries<Fields, Custom, Hidden extends boolean> = string extends keyof Fields
  ? { name: string; value: unknown; required: false }
  : {
      [Name in keyof Fields]: Fields[Name] extends { type: 'section'; fields: infer Inner }
        ? Entries<Inner, Custom, CanHide<Fields[Name], Hidden>>
        : {
            name: Name;
            value: ValueOf<Fields[Name], Custom>;
            required: CanHide<Fields[Name], Hidden> extends true ? false : IsRequired<Fields[Name]>;
          };
    }[keyof Fields];

type CanHide<Field, Hidden> = Field extends { visibleCondition: string } ? true : Hidden;

type IsRequired<Field> = Field extends { type: 'resource_locator' | 'route' }
  ? false
  : Field extends { mandatory: true }
    ? true
    : false;

type Values<All, Each extends Entry = Extract<All, Entry>> = Flat<
  { [E in Each as E['required'] extends true ? E['name'] : never]: E['value'] } & {
    [E in Each as E['required'] extends true ? never : E['name']]?: E['value'];
  }
>;

type Flat<Members> = { [Name in keyof Members]: Members[Name] } & {};

type ValueOf<Field, Custom> = Field extends { type: 'block'; types: infer Types }
  ? BlockOf<Types, Custom>[]
  : Field extends { type: 'image_map'; types: infer Types }
    ? {
        imageId?: string | number | null;
        hotspots?: (BlockOf<Types, Custom> & { hotspot?: Record<string, unknown> })[];
      }
    : Field extends { type: 'single_select'; params: { values: readonly (infer Option)[] } }
      ? NameOf<Option>
      : Field extends { type: 'select'; params: { values: readonly (infer Option)[] } }
        ? NameOf<Option>[]
        : ValueOfType<Field extends { type: infer Name } ? Name : Field, Custom>;

type NameOf<Option> = Option extends { name: infer Name } ? Name : Option;

type ValueOfType<Name, Custom> = Name extends keyof PropertyValues
  ? PropertyValues[Name]
  : Name extends keyof Custom
    ? Custom[Name] extends StandardSchemaV1
      ? StandardSchemaV1.InferOutput<Custom[Name]>
      : unknown
    : Name extends `single_${string}_selection`
      ? string
      : Name extends `${string}_selection`
        ? string[]
        : unknown;

type BlockOf<Types, Custom> = {
  [Name in keyof Types]: Flat<
    {
      type: Name;
      settings?: { hidden?: boolean | null; [name: string]: unknown };
    } & (Types[Name] extends {
      fields: infer Fields;
    }
      ? Values<Entries<Fields, Custom, false>>
      : Record<string, unknown>)
  >;
}[keyof Types];

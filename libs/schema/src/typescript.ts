import { INTERNAL_TREES } from '#contracts';
import type { ContentType, FieldSet, Property } from './model.js';
import { namesParam } from './properties/params.js';
import type { Schema } from './schema.js';

const TEXTS = /^(text_\w+|markdown|email|phone|color|url|date|time|datetime|route)$/;

/** What visitors get for each property type that needs no look at its params. */
const DELIVERED: Record<string, string | undefined> = {
  number: 'number',
  checkbox: 'boolean',
  location: 'C.Location',
  link: 'C.Link | null',
  seo: 'C.Seo',
  tag_selection: 'string[]',
  media_selection: 'C.MediaDocument[]',
  single_media_selection: 'C.MediaDocument | null',
  collection_selection: 'C.Summary[]',
  single_collection_selection: 'C.Summary | null',
  teaser_selection: 'C.Teasers',
  smart_content: 'C.SmartContent<AnyItem>',
  contact_account_selection: 'C.Reference<AnyItem>[]',
  target_group_selection: '(string | number)[]',
  segment_select: 'Record<string, string | null>',
};

/** An item has these of its own, and a field of such a name is under `fields`. */
const OWN =
  /^(id|key|type|title|slug|url|parentId|visible|tags|attributes|publishedAt|modifiedAt|metaTitle|metaDescription|noIndex|node|translation|aliasOf)$/;

const quoted = (value: unknown): string => JSON.stringify(value);

/** The TypeScript types of what the delivery API sends for a project's content. */
export function typescriptOf(schema: Schema): string {
  return new Writer(schema).write();
}

class Writer {
  private readonly names = new Map<FieldSet, string>();
  private readonly taken = new Set(['AnyItem', 'C']);
  private readonly items = new Map<ContentType, string>();

  constructor(private readonly schema: Schema) {
    const collections = [...schema.collections].filter(([key]) => !INTERNAL_TREES.includes(key));
    const types = [
      ...schema.typesIn({ key: '', kind: 'site' }),
      ...collections.flatMap(([, { types }]) => types),
    ];
    for (const type of new Set(types)) this.items.set(type, this.freeName(type.key, 'Item'));
  }

  write(): string {
    const parts = [...this.items].map(([type, name]) => {
      const [shadowed = [], plain = []] = [true, false].map((wanted) =>
        shownOf(type).filter(
          (property) => OWN.test(property.name) === wanted && property.name !== 'title',
        ),
      );
      const isPointer = type.key === 'link' || type.key === 'alias';
      const members = [
        `type: ${quoted(type.key)};`,
        ...(isPointer ? [] : plain.map((property) => this.member(property))),
        ...(!isPointer && shadowed.length > 0
          ? [`fields?: { ${shadowed.map((each) => this.member(each)).join(' ')} };`]
          : []),
      ];
      return `export interface ${name} extends C.Item {\n${indented(members)}}`;
    });
    // Naming the fields of a block can add more, which this loop then reaches too.
    for (const [set, name] of this.names)
      parts.push(
        `export interface ${name} {\n${indented(shownOf(set).map((each) => this.member(each)))}}`,
      );
    return `${[
      '// Written by `coppice types`.',
      "import type * as C from 'coppice/client';",
      ...parts,
      `export type AnyItem =\n${indented([...this.items.values()].map((name) => `| ${name}`)).trimEnd()};`,
    ].join('\n\n')}\n`;
  }

  /** All are optional: a field can have become mandatory after a node was published. */
  private member(property: Property): string {
    const name = /^[a-z_]\w*$/i.test(property.name) ? property.name : quoted(property.name);
    return `${name}?: ${this.valueOf(property)};`;
  }

  private valueOf({ name, type, params, blocks, rules: { selects } }: Property): string {
    if (blocks) {
      const kinds = [...blocks.types].map(([key, set]) => {
        if (!this.names.has(set))
          this.names.set(set, this.freeName('key' in set ? key : `${name} ${key}`, 'Fields'));
        return `C.Block<${quoted(key)}, ${this.names.get(set)}>`;
      });
      const union = kinds.join(' | ') || 'never';
      return type === 'block' ? `(${union})[]` : `C.ImageMap<${union}>`;
    }
    if (selects) {
      const { collection, multiple } = selects;
      const types =
        collection === null ? [] : (this.schema.collections.get(collection)?.types ?? []);
      const item = `C.Reference<${types.flatMap((each) => this.items.get(each) ?? []).join(' | ') || 'AnyItem'}>`;
      return multiple ? `${item}[]` : `${item} | null`;
    }
    if (type === 'select' || type === 'single_select') {
      const names = namesParam.safeParse(params.values).data;
      // An option such as "1" or "true" may be stored as the number or the boolean.
      const literals = names?.flatMap((each) =>
        /^(-?[1-9]\d*|0|true|false)$/.test(each) ? [quoted(each), each] : [quoted(each)],
      );
      const option = literals?.join(' | ') || 'string | number | boolean';
      return type === 'select' ? `(${option})[]` : option;
    }
    return TEXTS.test(type)
      ? 'string'
      : (Object.hasOwn(DELIVERED, type) && DELIVERED[type]) || 'unknown';
  }

  private freeName(key: string, ending: string): string {
    const words = key
      .split(/[^\p{L}\p{Nd}]+/u)
      .map((word) => word.charAt(0).toUpperCase() + word.slice(1));
    const base = words.join('').replace(/^(?=\p{Nd})/u, '_');
    let name = base + ending;
    for (let n = 2; this.taken.has(name); n++) name = `${base}${n}${ending}`;
    this.taken.add(name);
    return name;
  }
}

function shownOf({ properties }: FieldSet): Property[] {
  return properties.filter(
    ({ type }) => !['password', 'resource_locator', 'display'].includes(type),
  );
}

function indented(lines: string[]): string {
  return lines.map((line) => `  ${line}\n`).join('');
}

import type { z } from 'zod';
import { type JsonObject, fieldErrors } from '#contracts';
import { SEARCH_TAG } from '../build/field-set-builder.js';
import type { BlockTypeDraft, Drafts, ItemDraft, TypeDraft } from '../drafts.js';
import { type Findings, type Source, SourceError } from '../findings.js';
import { isObject } from '../json.js';
import type { TypeKind } from '../model.js';
import * as shapes from './shapes.js';

/** From the top of the configuration, such as `['types', 0, 'fields', 'intro']`. */
export type ConfigPath = readonly (string | number)[];

export interface UncheckedDeclarations {
  types?: readonly unknown[];
  collections?: readonly unknown[];
  settings?: { global?: unknown; site?: unknown };
}

const MAX_PATH_LENGTH = 100;

/** Reads TypeScript declarations into drafts. They may be wrong: nothing type-checks them at start. */
export class DeclarationReader {
  private readonly known = new Map<unknown, TypeDraft | undefined>();

  constructor(
    private readonly drafts: Drafts,
    private readonly findings: Findings,
    private readonly locate: (path: ConfigPath) => Source,
  ) {}

  read({ types = [], collections = [], settings = {} }: UncheckedDeclarations): void {
    types.forEach((type, index) => this.type(type, ['types', index], 'page'));
    collections.forEach((collection, index) => this.collection(collection, ['collections', index]));
    for (const key of ['global', 'site'] as const) {
      const declared = settings[key];
      if (declared === undefined) continue;
      const type = isObject(declared) ? { ...declared, key, kind: 'form' } : declared;
      this.drafts.settings[key] = this.type(type, ['settings', key], 'form');
    }
  }

  private type(declared: unknown, path: ConfigPath, defaultKind: TypeKind): TypeDraft | undefined {
    if (this.known.has(declared)) return this.known.get(declared);
    const draft = this.findings.attempt((): TypeDraft | undefined => {
      const type = this.parse(shapes.type, declared, path);
      if (!type) return undefined;
      const { fields, kind = defaultKind, cacheLifetime: value, ...rest } = type;
      const cacheLifetime =
        value === undefined ? undefined : { at: this.locate([...path, 'cacheLifetime']), value };
      return {
        ...rest,
        at: this.locate(path),
        kind,
        cacheLifetime,
        items: this.items(fields, path),
      };
    });
    this.known.set(declared, draft);
    if (draft) this.drafts.types.push(draft);
    return draft;
  }

  private items(fields: JsonObject, ownerPath: ConfigPath): ItemDraft[] {
    if (ownerPath.length > MAX_PATH_LENGTH) {
      const message = 'Is nested too deeply. A block that holds itself needs a ref.';
      throw new SourceError(this.locate(ownerPath), message);
    }
    return Object.entries(fields).flatMap(([name, field]) => {
      const declared = typeof field === 'string' ? { type: field } : field;
      return this.item(name, declared, [...ownerPath, 'fields', name]) ?? [];
    });
  }

  private item(name: string, declared: unknown, path: ConfigPath): ItemDraft | undefined {
    const at = this.locate(path);
    const type = isObject(declared) ? declared.type : undefined;
    if (type === 'section') {
      const section = this.parse(shapes.section, declared, path);
      return section && { ...section, at, name, items: this.items(section.fields, path) };
    }

    const shape = type === 'block' || type === 'image_map' ? shapes.block : shapes.property;
    const property: z.output<typeof shapes.block> | undefined = this.parse(shape, declared, path);
    if (!property) return undefined;
    const { search, tags = [], types = {}, params = {} } = property;
    const searchTag = { name: SEARCH_TAG, ...(typeof search === 'string' && { role: search }) };
    return {
      ...property,
      at,
      name,
      tags: search ? [...tags, searchTag] : tags,
      paramsAt: Object.fromEntries(
        Object.keys(params).map((param) => [param, this.locate([...path, 'params', param])]),
      ),
      types: Object.entries(types).flatMap(
        ([key, blockType]) => this.blockType(key, blockType, [...path, 'types', key]) ?? [],
      ),
    };
  }

  private blockType(name: string, declared: unknown, path: ConfigPath): BlockTypeDraft | undefined {
    const at = this.locate(path);
    if (isObject(declared) && 'ref' in declared) {
      const reference = this.parse(shapes.blockRef, declared, path);
      return reference && { at, name, ...reference };
    }
    const set = this.parse(shapes.fieldSet, declared, path);
    return set && { at, name, title: set.title, items: this.items(set.fields, path) };
  }

  private collection(declared: unknown, path: ConfigPath): void {
    const collection = this.parse(shapes.collection, declared, path);
    if (!collection) return;
    const types = collection.types.map((type, index) =>
      typeof type === 'string' ? type : this.type(type, [...path, 'types', index], 'form'),
    );
    const columns = collection.columns?.flatMap((entry, index) => {
      const columnPath = [...path, 'columns', index];
      const named = typeof entry === 'string' ? { name: entry } : entry;
      const column = this.parse(shapes.column, named, columnPath);
      return column ? [{ ...column, at: this.locate(columnPath) }] : [];
    });
    if (!types.every((type) => type !== undefined)) return;
    this.drafts.collections.push({ ...collection, at: this.locate(path), types, columns });
  }

  private parse<Value>(
    shape: z.ZodType<Value>,
    value: unknown,
    path: ConfigPath,
  ): Value | undefined {
    const result = shape.safeParse(value);
    for (const error of fieldErrors(result.error?.issues ?? [], path.join('.'))) {
      this.findings.error(this.locate(error.path.split('.')), `${error.path}: ${error.message}`);
    }
    return result.data;
  }
}

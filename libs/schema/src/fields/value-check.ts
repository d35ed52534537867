import { z } from 'zod';
import { type FieldError, type JsonObject, blockSettings, fieldErrors } from '#contracts';
import { fingerprint, isObject, own } from '../json.js';
import type { FieldSet, Property } from '../model.js';
import { blocksIn, pathOfBlocks, reservedNames, typeOfBlock, withBlocks } from './blocks.js';
import { matchBlocks } from './match-blocks.js';
import { StoredValues } from './stored-values.js';

const reserved: Record<string, z.ZodType> = {
  type: z.string(),
  settings: z.preprocess(
    // PHP writes an empty object as an empty list.
    (value) => (Array.isArray(value) && value.length === 0 ? {} : value),
    blockSettings,
  ),
  hotspot: z.looseObject({}),
};

export interface Place {
  path: string;
  stored: StoredValues;
  /** The stored object that this one continues. */
  previous: JsonObject | undefined;
  reservedNames: string[];
}

/** Checks the form of what changed, and sanitizes it. A bad value stays as it is, with an error. */
export class ValueCheck {
  readonly errors: FieldError[] = [];

  members(set: FieldSet, values: JsonObject, place: Place): JsonObject {
    const checked: [string, unknown][] = [];
    for (const [name, value] of Object.entries(values)) {
      const path = `${place.path}.${name}`;
      const property = set.properties.find((candidate) => candidate.name === name);
      if (value === null || value === undefined) continue;
      if (place.reservedNames.includes(name)) {
        checked.push([name, this.parse(reserved[name], value, path)]);
      } else if (property) {
        checked.push([name, this.value(property, value, path, place)]);
      } else {
        if (!place.stored.has(name, value)) this.errors.push({ path, message: 'Is not known' });
        checked.push([name, value]);
      }
    }
    return Object.fromEntries(checked);
  }

  private value(property: Property, sent: unknown, path: string, place: Place): unknown {
    const { name, rules } = property;
    const isUnchanged = place.stored.has(name, sent);
    const value = this.parse(isUnchanged ? rules.safety : rules.schema, sent, path);
    const blocks = blocksIn(property, value);
    if (!blocks) return value;

    const listPath = pathOfBlocks(property, path);
    const max = property.blocks?.maxOccurs ?? Infinity;
    if (!isUnchanged && blocks.length > max) {
      this.errors.push({ path: listPath, message: `Takes at most ${max} of its blocks` });
    }
    return withBlocks(property, value, this.blocks(property, blocks, listPath, place));
  }

  private blocks(property: Property, blocks: unknown[], listPath: string, place: Place): unknown[] {
    const { stored, previous = {} } = place;
    const before = blocksIn(property, own(previous, property.name)) ?? [];
    const matches = matchBlocks(property, blocks, before);
    const pool = stored.once(property.name, () => storedBlocks(property, stored));

    return blocks.map((block, index) => {
      const path = `${listPath}.${index}`;
      const type = typeOfBlock(property, block);
      if (!type || !isObject(block)) {
        if (!pool.ofRemovedTypes.has(fingerprint(block))) this.refuseBlock(property, block, path);
        return block;
      }
      const match = matches[index];
      const names = reservedNames(property.type);
      const implied = match ? undeclared(type, match, names) : defaultsOf(type);
      return this.members(
        type,
        { ...block, ...implied, ...block },
        {
          path,
          stored: pool.byType.get(type) ?? new StoredValues([]),
          previous: match,
          reservedNames: names,
        },
      );
    });
  }

  private refuseBlock(property: Property, block: unknown, path: string): void {
    const names = [...(property.blocks?.types.keys() ?? [])].join(', ');
    this.errors.push(
      isObject(block)
        ? { path: `${path}.type`, message: `Must be one of: ${names}` }
        : { path, message: 'Must be an object with a type' },
    );
  }

  private parse(schema: z.ZodType | undefined, value: unknown, path: string): unknown {
    const result = schema?.safeParse(value);
    if (result?.success) return result.data;
    for (const error of fieldErrors(result?.error.issues ?? [], path)) this.errors.push(error);
    return value;
  }
}

interface StoredBlocks {
  byType: Map<FieldSet, StoredValues>;
  ofRemovedTypes: Set<string>;
}

function storedBlocks(property: Property, stored: StoredValues): StoredBlocks {
  const lists = new Map<FieldSet, JsonObject[]>();
  const ofRemovedTypes = new Set<string>();
  for (const block of stored.valuesOf(property.name).flatMap((v) => blocksIn(property, v) ?? [])) {
    const type = typeOfBlock(property, block);
    if (!type || !isObject(block)) ofRemovedTypes.add(fingerprint(block));
    else if (!lists.get(type)?.push(block)) lists.set(type, [block]);
  }
  const byType = new Map([...lists].map(([type, list]) => [type, new StoredValues(list)]));
  return { byType, ofRemovedTypes };
}

/** The values of removed fields, which a form cannot send back because it does not know them. */
function undeclared(type: FieldSet, block: JsonObject, reservedNames: string[]): JsonObject {
  const known = new Set([...reservedNames, ...type.properties.map(({ name }) => name)]);
  return Object.fromEntries(Object.entries(block).filter(([name]) => !known.has(name)));
}

export function defaultsOf({ properties }: FieldSet): JsonObject {
  const withDefault = properties.filter(({ defaultValue }) => defaultValue !== undefined);
  return Object.fromEntries(withDefault.map(({ name, defaultValue }) => [name, defaultValue]));
}

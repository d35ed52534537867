import type { JsonObject } from '#contracts';
import { isList, isObject } from '../json.js';
import type { FieldSet, Property } from '../model.js';

// An image map keeps its blocks in `hotspots`; the value of a block property is the list itself.

export function blocksIn(property: Property, value: unknown): unknown[] | undefined {
  if (!property.blocks) return undefined;
  if (property.type === 'block') return isList(value) ? value : undefined;
  return isObject(value) && isList(value.hotspots) ? value.hotspots : undefined;
}

export function withBlocks(property: Property, value: unknown, blocks: unknown[]): unknown {
  return property.type === 'block' ? blocks : { ...(value as JsonObject), hotspots: blocks };
}

export function pathOfBlocks(property: Property, path: string): string {
  return property.type === 'block' ? path : `${path}.hotspots`;
}

/** What a block holds beside its fields. */
export function reservedNames(propertyType: string): string[] {
  return propertyType === 'block' ? ['type', 'settings'] : ['type', 'settings', 'hotspot'];
}

/** Undefined if it is no block, or one of a type that the property does not have. */
export function typeOfBlock(property: Property, block: unknown): FieldSet | undefined {
  if (!isObject(block) || typeof block.type !== 'string') return undefined;
  return property.blocks?.types.get(block.type);
}

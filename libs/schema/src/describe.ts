import type { JsonObject } from '#contracts';
import { type Blocks, type ContentType, type FieldSet, type Layout, isSection } from './model.js';

/** A type as plain JSON. Global blocks are named by `ref`, so that recursive ones end. */
export function describeType(type: ContentType): JsonObject {
  const text = JSON.stringify({ ...type, ...describeFields(type) }, (_name, value: unknown) =>
    value instanceof RegExp ? value.source : value,
  );
  return JSON.parse(text) as JsonObject;
}

function describeFields({ title, properties, layout }: FieldSet): JsonObject {
  return {
    title,
    properties: properties.map(({ rules, blocks, ...property }) => ({
      ...property,
      selects: rules.selects,
      ...(blocks && describeBlocks(blocks)),
    })),
    layout: describeLayout(layout),
  };
}

function describeBlocks({ types, ...limits }: Blocks): JsonObject {
  return {
    ...limits,
    types: [...types].map(([name, type]) =>
      'key' in type
        ? { name, title: type.title, ref: type.key }
        : { name, ...describeFields(type) },
    ),
  };
}

/** Properties appear by name. */
function describeLayout(layout: Layout): unknown[] {
  return layout.map((item) =>
    isSection(item) ? { ...item, layout: describeLayout(item.layout) } : item.name,
  );
}

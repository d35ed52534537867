import type { FieldError, JsonObject } from '#contracts';
import { isList, isObject, own } from '../json.js';
import { type ContentType, type Layout, type Property, isSection } from '../model.js';
import { blocksIn, pathOfBlocks, typeOfBlock } from './blocks.js';

export interface SaveContext {
  title: string;
  locale: string;
  tree: string;
  user: string;
  /** Whether defaults apply. If left out: when nothing is stored but values shared by all locales. */
  isFirstSave?: boolean;
}

/** Where `mandatory` and `minOccurs` are not met by something that the form shows. */
export function missingValues(
  type: ContentType,
  fields: JsonObject,
  { title, locale, tree, user }: SaveContext,
): FieldError[] {
  const root = { ...fields, title };
  const scope = {
    ...root,
    __locale: locale,
    __webspace: { key: tree },
    __user: { username: user },
  };
  const errors: FieldError[] = [];

  function visit(layout: Layout, values: JsonObject, path: string): void {
    for (const item of layout) {
      if (item.visibleCondition?.holds({ ...scope, __parent: values }) === false) continue;
      if (isSection(item)) visit(item.layout, values, path);
      else if (!isMadeByPlatform(item, values === root)) visitProperty(item, values, path);
    }
  }

  function visitProperty(property: Property, values: JsonObject, parentPath: string): void {
    const value = own(values, property.name);
    const path = `${parentPath}.${property.name}`;
    const listPath = pathOfBlocks(property, path);
    const blocks = blocksIn(property, value) ?? [];
    const min = property.blocks?.minOccurs ?? 0;
    if (property.mandatory && isEmpty(property, value)) {
      errors.push({ path, message: 'Is mandatory' });
    } else if (blocks.length < min) {
      errors.push({ path: listPath, message: `Needs at least ${min} of its blocks` });
    }
    blocks.forEach((block, index) => {
      const layout = typeOfBlock(property, block)?.layout;
      if (!layout || !isObject(block)) return;
      visit(layout, { ...block, __parent: values }, `${listPath}.${index}`);
    });
  }

  visit(type.layout, root, 'fields');
  return errors;
}

function isMadeByPlatform({ name, type }: Property, isOnTop: boolean): boolean {
  return (isOnTop && name === 'title') || type === 'resource_locator' || type === 'route';
}

function isEmpty({ rules }: Property, value: unknown): boolean {
  if (value === undefined || value === null) return true;
  if (typeof value === 'string' && value.trim() === '') return true;
  return (isList(value) && value.length === 0) || (rules.isEmpty?.(value) ?? false);
}

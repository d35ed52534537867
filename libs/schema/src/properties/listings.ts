import { z } from 'zod';
import { MEDIA_TREE, nodeId, tag } from '#contracts';
import { isList, isObject } from '../json.js';
import { sanitizeRichText } from '../text/rich-text.js';
import { foreignId, isNodeId, mapIdsAt } from './ids.js';
import { listOf, namesParam } from './params.js';
import type { PropertyType } from './value-rules.js';

function presentAs(params: unknown): z.ZodType {
  const { present_as: names } = z.object({ present_as: namesParam }).parse(params);
  return (names ? z.enum(names) : z.string()).nullish();
}

const teaserSelection: PropertyType = (params, treeByName) => {
  const teaser = z
    .strictObject({
      type: z.string(),
      id: foreignId,
      title: z.string().nullish(),
      description: z.string().transform(sanitizeRichText).nullish(),
      mediaId: foreignId.nullish(),
    })
    .refine(({ type, id }) => treeByName(type) === undefined || isNodeId(id), {
      path: ['id'],
      error: 'Must be the id of a node',
    });
  return {
    schema: z.strictObject({ presentAs: presentAs(params), items: listOf(teaser, params) }),
    isEmpty: (value) => isObject(value) && isList(value.items) && value.items.length === 0,
    mapIds(value, visit) {
      if (!isObject(value) || !isList(value.items)) return value;
      const items = value.items.map((item, index) => {
        if (!isObject(item)) return item;
        const withId = mapIdsAt(
          item,
          ['id'],
          treeByName(String(item.type)),
          visit,
          `.items.${index}`,
        );
        return mapIdsAt(withId, ['mediaId'], MEDIA_TREE, visit, `.items.${index}`);
      });
      return { ...value, items };
    },
  };
};

const operator = z.enum(['and', 'or', 'AND', 'OR']).nullish();

const smartContent: PropertyType = (params, treeByName) => {
  const { provider } = z.object({ provider: z.string().default('pages') }).parse(params);
  const source = treeByName(provider);
  return {
    lists: { provider, collection: source },
    schema: z.strictObject({
      dataSource: (source === undefined || source === MEDIA_TREE ? foreignId : nodeId).nullish(),
      includeSubFolders: z.boolean().nullish(),
      categories: z.array(nodeId).nullish(),
      categoryOperator: operator,
      tags: z.array(tag).nullish(),
      tagOperator: operator,
      types: z.array(z.string()).nullish(),
      sortBy: z.string().nullish(),
      sortMethod: z.enum(['asc', 'desc', 'ASC', 'DESC']).nullish(),
      limitResult: z.int().min(0).nullish(),
      presentAs: presentAs(params),
      audienceTargeting: z.boolean().nullish(),
    }),
    mapIds(value, visit) {
      const withSource = mapIdsAt(value, ['dataSource'], source, visit);
      return mapIdsAt(withSource, ['categories', '*'], 'categories', visit);
    },
  };
};

export const listingTypes: Record<string, PropertyType> = {
  teaser_selection: teaserSelection,
  smart_content: smartContent,
};

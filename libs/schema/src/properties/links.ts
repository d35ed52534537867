import { z } from 'zod';
import { nodeId } from '#contracts';
import { isObject } from '../json.js';
import { SCRIPT_REFUSED, isLocalPath, isUrl, runsScript } from '../text/schemes.js';
import { foreignId, isNodeId, mapIdsAt } from './ids.js';
import { namesParam } from './params.js';
import type { PropertyType } from './value-rules.js';

const SCHEMES = ['http', 'https', 'ftp', 'ftps', 'mailto', 'tel'];

const isHarmless = (value: unknown): boolean => typeof value !== 'string' || !runsScript(value);

const urlParams = z.object({ schemes: namesParam, allow_paths: z.boolean().default(false) });

const url: PropertyType = (params) => {
  const { schemes: named = SCHEMES, allow_paths: allowsPaths } = urlParams.parse(params);
  // Sulu names them with their separator: "https://", "mailto:".
  const schemes = named.map((scheme) => scheme.replace(/:\/*$/, '').toLowerCase());
  const message = `Must be a URL (${schemes.join(', ')})${allowsPaths ? ' or a path' : ''}`;
  return {
    schema: z
      .string()
      .max(4000)
      .refine(isHarmless, { error: SCRIPT_REFUSED, abort: true })
      .refine((v) => v === '' || isUrl(v, schemes) || (allowsPaths && isLocalPath(v)), message),
    safety: z.unknown().refine(isHarmless, SCRIPT_REFUSED),
  };
};

const note = z.string().nullish();
const linkValue = z.strictObject({
  provider: z.string(),
  href: z.union([z.string().max(4000), z.int()], { error: 'Must be a URL or an id' }),
  locale: note,
  title: note,
  target: note,
  anchor: note,
  query: note,
  rel: note,
});

const linkParams = z.object({ types: namesParam, excluded_types: namesParam });

const link: PropertyType = (params, treeByName) => {
  const { types, excluded_types: excluded } = linkParams.parse(params);
  const schema = linkValue.superRefine(({ provider, href }, context) => {
    const refuse = (member: string, message: string): void =>
      context.addIssue({ code: 'custom', path: [member], message });
    if (types?.includes(provider) === false || excluded?.includes(provider)) {
      refuse('provider', 'Is not allowed here');
    } else if (provider === 'external') {
      if (!isHarmless(href)) refuse('href', SCRIPT_REFUSED);
      else if (!isUrl(String(href), SCHEMES)) refuse('href', 'Must be a URL');
    } else if (provider === 'media') {
      if (!foreignId.safeParse(href).success) refuse('href', 'Must be an id');
    } else if (treeByName(provider) === undefined) {
      refuse('provider', 'Must be page, external, media or the name of a collection');
    } else if (!isNodeId(href)) {
      refuse('href', 'Must be the id of a node');
    }
  });
  return {
    schema,
    safety: z.unknown().refine((v) => isHarmless(isObject(v) ? v.href : v), SCRIPT_REFUSED),
    mapIds: (value, visit) =>
      isObject(value)
        ? mapIdsAt(value, ['href'], treeByName(String(value.provider)), visit)
        : value,
  };
};

const path = z.string().max(4000).refine(isLocalPath, 'Must be a path that starts with one "/"');

export const linkTypes: Record<string, PropertyType> = {
  url,
  link,
  // Visitors get the node's real URL, which this value could only contradict.
  resource_locator: () => ({ schema: path, toPublic: () => undefined }),
  route: () => ({ schema: path }),
  page_tree_route: () => ({
    schema: z.strictObject({
      page: z.strictObject({ uuid: nodeId, path: path.nullish() }).nullish(),
      path: path.nullish(),
      suffix: note,
    }),
    isEmpty: (value) => isObject(value) && !value.page,
    mapIds: (value, visit) => mapIdsAt(value, ['page', 'uuid'], null, visit),
  }),
};

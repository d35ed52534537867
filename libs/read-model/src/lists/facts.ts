import { type JsonObject, REDIRECTS_TREE, type Version, bucketOf, redirectRule } from '#contracts';

export type Fact = string | number | boolean;

/** By name, the values that a node can be found and sorted by. */
export type Facts = Record<string, Fact[] | undefined>;

/** No field can have such a name. */
export const BUILT_IN = {
  all: '@all',
  type: '@type',
  tags: '@tags',
  categories: '@categories',
  bucket: '@bucket',
} as const;

export const MAX_FACT_LENGTH = 100;

/** What sitemaps need, so that they load no body. */
const OF_SEO = ['noIndex', 'hideInSitemap', 'priority', 'changeFrequency'];

function isFact(value: unknown): value is Fact {
  if (typeof value !== 'string') return typeof value === 'number' || typeof value === 'boolean';
  return value.length <= MAX_FACT_LENGTH && !/^(<[a-z]|$)|\p{Cc}/u.test(value);
}

/**
 * Every short value at the top of the fields. It goes by the values and not by the types, so that
 * a project can change those without a rebuild. Which of them may be asked for is the reader's say.
 */
export function factsOf(tree: string, { fields, references }: Version): Facts | undefined {
  if (tree === REDIRECTS_TREE) {
    const rule = redirectRule.safeParse(fields).data;
    return rule && { [BUILT_IN.bucket]: [bucketOf(rule)] };
  }
  const seo = (fields.seo ?? {}) as JsonObject;
  const facts = [
    ...Object.entries(fields),
    ...OF_SEO.map((name) => [`seo.${name}`, seo[name]] as const),
  ].flatMap(([name, value]): [string, Fact[]][] => {
    const values = (Array.isArray(value) ? (value as unknown[]) : [value]).filter(isFact);
    return values.length > 0 && isFact(name) ? [[name, values]] : [];
  });
  const categories = facts
    .flatMap(([, values]) => values)
    .filter((value) => references[String(value)] === 'categories');
  if (categories.length > 0) facts.push([BUILT_IN.categories, [...new Set(categories)]]);
  return facts.length > 0 ? Object.fromEntries(facts) : undefined;
}

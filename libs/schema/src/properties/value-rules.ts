import type { z } from 'zod';
import type { JsonObject } from '#contracts';
import type { UrlOf } from '../text/node-links.js';

/** Is told of a node's id at a path below the value, and answers with the id to put there. */
export type IdVisitor = (id: string, path: string, collection: string | null) => string;

/**
 * How the values of one property behave. Only `schema` may rely on their form:
 * a stored value can date from a time when the property had another type.
 */
export interface ValueRules {
  schema: z.ZodType;
  /** What even an unchanged value goes through, lest a change of type smuggle in a script. */
  safety?: z.ZodType;
  /** Values that do not satisfy `mandatory`, beside blank texts and empty lists. */
  isEmpty?(value: unknown): boolean;
  mapIds?(value: unknown, visit: IdVisitor): unknown;
  /** Undefined keeps the value from visitors. */
  toPublic?(value: unknown, urlOf: UrlOf): unknown;
  /** For a selection of nodes: where they are picked from. Null stands for the sites. */
  selects?: { collection: string | null; multiple: boolean };
  /** For smart content: what it lists. The collection is undefined for a provider that is unknown. */
  lists?: { provider: string; collection: string | null | undefined };
}

/** The key of the collection with a name, null for pages, undefined for anything else. */
export type TreeByName = (name: string) => string | null | undefined;

/** Throws a `ZodError` for params that make no sense. */
export type PropertyType = (params: JsonObject, treeByName: TreeByName) => ValueRules;

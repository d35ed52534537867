import { z } from 'zod';
import { isList, isObject } from '../json.js';
import { NODE_ID } from '../text/node-links.js';
import type { IdVisitor } from './value-rules.js';

const WHOLE_ID = new RegExp(`^${NODE_ID}$`);

/** Of something that is no node, such as a file or a target group. */
export const foreignId = z.union([z.int().min(0), z.string().regex(/^[\w-]{1,100}$/)], {
  error: 'Must be an id',
});

export function isNodeId(value: unknown): value is string {
  return typeof value === 'string' && WHOLE_ID.test(value);
}

/** Visits the ids at a path such as `page.uuid`, where `*` stands for each item of a list. */
export function mapIdsAt(
  value: unknown,
  path: readonly string[],
  collection: string | null | undefined,
  visit: IdVisitor,
  walked = '',
): unknown {
  if (collection === undefined) return value;
  const [step, ...rest] = path;
  if (step === undefined) return isNodeId(value) ? visit(value, walked, collection) : value;
  const below = (member: unknown, name: string | number): unknown =>
    mapIdsAt(member, rest, collection, visit, `${walked}.${name}`);
  if (step === '*') return isList(value) ? value.map(below) : value;
  return isObject(value) && step in value ? { ...value, [step]: below(value[step], step) } : value;
}

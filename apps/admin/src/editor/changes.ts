import { dequal } from 'dequal';
import type { NodeAnswer } from '#contracts';
import { type Values, objectIn } from '../forms/model.js';

/** These two are merged by name, and null removes one. */
const BY_NAME = ['fields', 'attributes'];

/** What an editor can change of a node. */
export function valuesOf({
  title,
  slug,
  type,
  key,
  visible,
  tags,
  attributes,
  fields,
}: Partial<NodeAnswer>): Values {
  return applied({}, { title, slug, type, key, visible, tags, attributes, fields });
}

/** The body of the save that turns one into the other. It names no more, so what others have changed stays. */
export function changesOf(before: Values, after: Values, isTop = true): Values {
  const names = [...new Set([...Object.keys(before), ...Object.keys(after)])];
  const changes = names.flatMap((name): [string, unknown][] => {
    if (name === '' || dequal(before[name], after[name])) return [];
    if (!isTop || !BY_NAME.includes(name)) return [[name, after[name] ?? null]];
    const inner = changesOf(objectIn(before[name]), objectIn(after[name]), false);
    return Object.keys(inner).length > 0 ? [[name, inner]] : [];
  });
  return Object.fromEntries(changes);
}

export function applied(values: Values, changes: Values, isTop = true): Values {
  const merged = Object.entries({ ...values, ...changes }).map(
    ([name, value]): [string, unknown] => [
      name,
      isTop && BY_NAME.includes(name)
        ? applied(objectIn(values[name]), objectIn(changes[name]), false)
        : value,
    ],
  );
  return Object.fromEntries(merged.filter(([, value]) => value !== null && value !== undefined));
}

export interface Difference {
  path: string;
  before?: unknown;
  after?: unknown;
}

export function differencesOf(before: unknown, after: unknown, path = ''): Difference[] {
  if (dequal(before, after)) return [];
  const isTree = (value: unknown): boolean =>
    value === undefined || (typeof value === 'object' && value !== null);
  if (!isTree(before) || !isTree(after)) return [{ path, before, after }];
  const [one, other] = [(before ?? {}) as Values, (after ?? {}) as Values];
  return [...new Set([...Object.keys(one), ...Object.keys(other)])].flatMap((name) =>
    differencesOf(one[name], other[name], path ? `${path}.${name}` : name),
  );
}

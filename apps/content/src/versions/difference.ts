import { isDeepStrictEqual } from 'node:util';
import type { DiffAnswer } from '#contracts';

type Changes = DiffAnswer['changes'];

const isBlock = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** Goes into objects and lists of objects; any other value is reported whole. */
export function difference(before: unknown, after: unknown, path: string[] = []): Changes {
  if (isDeepStrictEqual(before, after)) return [];
  if (isBlock(before) && isBlock(after)) {
    const names = new Set([...Object.keys(before), ...Object.keys(after)]);
    return [...names].flatMap((name) => difference(before[name], after[name], [...path, name]));
  }
  if (
    Array.isArray(before) &&
    Array.isArray(after) &&
    before.every(isBlock) &&
    after.every(isBlock)
  ) {
    return ofLists(before, after, path);
  }
  return [{ path: path.join('.'), before: before ?? null, after: after ?? null }];
}

/** Equal ends are set aside, so that one inserted block does not make all after it look changed. */
function ofLists(before: unknown[], after: unknown[], path: string[]): Changes {
  const shorter = Math.min(before.length, after.length);
  let start = 0;
  while (start < shorter && isDeepStrictEqual(before[start], after[start])) start++;
  let end = 0;
  while (end < shorter - start && isDeepStrictEqual(before.at(-1 - end), after.at(-1 - end))) end++;

  const [left, right] = [
    before.slice(start, before.length - end),
    after.slice(start, after.length - end),
  ];
  return Array.from({ length: Math.max(left.length, right.length) }, (_, n) =>
    difference(left[n], right[n], [...path, String(start + n)]),
  ).flat();
}

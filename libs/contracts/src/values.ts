import { z } from 'zod';

/** BSON and UTF-8 cannot hold half a surrogate pair, and would change it silently. */
export const text = z.string().refine((value) => value.isWellFormed(), 'Is not valid Unicode');

export const line = text.refine(
  (value) => !/\p{Cc}/u.test(value),
  'Must not hold control characters',
);

export const treeKey = z
  .string()
  .regex(/^[a-z0-9][a-z0-9_-]{0,62}$/, 'Use up to 63 lower-case letters, digits, "-" and "_"');

export const locale = z
  .string()
  .regex(/^[a-z]{2,3}([-_][A-Za-z0-9]{2,8}){0,2}$/, 'Must be a locale such as "en" or "de-CH"');

export const nodeId = z
  .string()
  .regex(/^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/, 'Must be the id of a node');

/** A UUIDv7 begins with the time at which it was made. */
export function timeOfId(id: string): number {
  return parseInt(id.replace('-', '').slice(0, 12), 16);
}

export const nodeKey = line.min(1).max(255);

/** A node's id or its key. */
export const nodeRef = nodeKey.describe("A node's id or key");

export const title = text.trim().min(1, 'Must not be empty').max(2000);

export const tag = line.trim().min(1).max(100);

export const host = z
  .string()
  .toLowerCase()
  .regex(
    /^(\*\.)?[a-z0-9]([a-z0-9.-]{0,251}[a-z0-9])?$/,
    'Must be a host name without scheme or port, or "*." before one',
  );

export const treeKind = z.enum(['site', 'collection']);

export const status = z.enum(['draft', 'pending', 'published', 'archived']);
export type Status = z.infer<typeof status>;

export const flag = z.stringbool();

/** A day or a time, as a bound of a filter. */
export const moment = z.union([z.iso.date(), z.iso.datetime({ offset: true })]);

/** A day as an upper bound includes all its times. */
export function endOf(bound: string): number {
  return Date.parse(bound.includes('T') ? bound : `${bound}T23:59:59.999Z`);
}

const MAX_NESTING = 32;

/** Why MongoDB would refuse or alter a JSON value, if it would. */
function whyNotStorable(value: unknown, nesting = 0): string | undefined {
  if (typeof value === 'string') return value.isWellFormed() ? undefined : 'Is not valid Unicode';
  if (typeof value === 'number')
    return Number.isFinite(value) ? undefined : 'A number is too large';
  if (typeof value !== 'object' || value === null) return undefined;
  if (nesting >= MAX_NESTING) return `Is nested deeper than ${MAX_NESTING} levels`;
  for (const [name, member] of Object.entries(value)) {
    if (/^\$|\0|^__proto__$|^_bsontype$/.test(name) || !name.isWellFormed()) {
      return `${JSON.stringify(name)} cannot be used as a name`;
    }
    const reason = whyNotStorable(member, nesting + 1);
    if (reason) return reason;
  }
  return undefined;
}

export const jsonObject = z.record(z.string(), z.unknown());
export type JsonObject = z.infer<typeof jsonObject>;

export const storableObject = jsonObject.superRefine((value, context) => {
  const message = whyNotStorable(value);
  if (message) context.addIssue({ code: 'custom', message });
});

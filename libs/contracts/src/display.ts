import { z } from 'zod';
import { audienceName } from './audiences.js';
import type { JsonObject } from './values.js';

const instant = z.iso.datetime({ offset: true });

/** Who gets a block, and when. */
export const display = z
  .strictObject({
    groups: z.array(audienceName).max(100).nullable(),
    variants: z
      .array(z.string().regex(/^[\w-]+:[\w-]+$/, 'Must be "test:variant"'))
      .max(100)
      .nullable(),
    from: instant.nullable(),
    until: instant.nullable(),
  })
  .partial()
  .refine(({ from, until }) => !from || !until || Date.parse(from) < Date.parse(until), {
    path: ['until'],
    error: 'Must be after from',
  });

const DAYS = [
  'sunday',
  'monday',
  'tuesday',
  'wednesday',
  'thursday',
  'friday',
  'saturday',
] as const;
const zoneless = z.iso.datetime({ local: true, offset: true }).nullish();
const timeOfDay = z.iso.time().nullish();

const schedule = z.discriminatedUnion('type', [
  z.looseObject({ type: z.literal('fixed'), start: zoneless, end: zoneless }),
  z.looseObject({
    type: z.literal('weekly'),
    days: z.array(z.enum(DAYS)).default([]),
    start: timeOfDay,
    end: timeOfDay,
  }),
]);
type Schedule = z.infer<typeof schedule>;

/** The settings of an embedded block: ours, and Sulu's. */
export const blockSettings = z.looseObject({
  hidden: z.boolean().nullish(),
  display: display.nullish(),
  target_groups_enabled: z.boolean().nullish(),
  target_groups: z.array(z.union([z.int(), audienceName])).nullish(),
  schedules_enabled: z.boolean().nullish(),
  schedules: z.array(schedule).max(100).nullish(),
});

/** Each list that is there must have one entry that fits. */
export interface Limit {
  groups?: string[];
  variants?: string[];
  schedules?: Schedule[];
}

/** Of a block node's fields, or of an embedded block. Undefined if anyone gets it at any time. */
export function limitOf({ display: own, settings: given }: JsonObject): Limit | undefined {
  if (!own && !given) return undefined;
  const settings = blockSettings.safeParse(given).data ?? {};
  const { groups, variants, from, until } = display.safeParse(own).data ?? settings.display ?? {};
  const lists = {
    groups: groups ?? (settings.target_groups_enabled ? settings.target_groups?.map(String) : null),
    variants,
    schedules:
      from || until
        ? [{ type: 'fixed', start: from, end: until }]
        : settings.schedules_enabled
          ? settings.schedules
          : null,
  };
  const limits = Object.entries(lists).filter(([, list]) => list?.length);
  return limits.length > 0 ? Object.fromEntries(limits) : undefined;
}

const DAY_MS = 86_400_000;

/** Whether any of the schedules is open, and when that can next change. Times without a zone are UTC. */
export function scheduleAt(
  schedules: readonly Schedule[],
  now: number,
): { isOpen: boolean; changesAt: number } {
  const spans = schedules.flatMap((each) => spansOf(each, now));
  return {
    isOpen: spans.some(([start, end]) => start <= now && now < end),
    changesAt: Math.min(...spans.flat().filter((time) => time > now)),
  };
}

function spansOf(schedule: Schedule, now: number): [start: number, end: number][] {
  const { start, end } = schedule;
  const parse = (text: string): number =>
    Date.parse(/(Z|[+-]\d\d:\d\d)$/.test(text) ? text : `${text}Z`);
  if (schedule.type === 'fixed')
    return [[start ? parse(start) : -Infinity, end ? parse(end) : Infinity]];
  const [from, until] = [
    start ? parse(`1970-01-01T${start}`) : 0,
    end ? parse(`1970-01-01T${end}`) : DAY_MS,
  ];
  return Array.from({ length: 9 }, (_, n) => now - (now % DAY_MS) + (n - 1) * DAY_MS)
    .filter((day) => schedule.days.some((name) => name === DAYS[new Date(day).getUTCDay()]))
    .map((day) => [day + from, day + until + (until <= from ? DAY_MS : 0)]);
}

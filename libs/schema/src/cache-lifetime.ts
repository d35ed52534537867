import { CronExpressionParser } from 'cron-parser';

export type CacheLifetime = { seconds: number } | { cron: string };

/** Throws if it is neither a number of seconds nor a cron expression that ever fires. */
export function parseCacheLifetime(value: number | string): CacheLifetime {
  if (typeof value === 'number') {
    if (Number.isSafeInteger(value) && value >= 0) return { seconds: value };
    throw new Error('Must be a whole number of seconds');
  }
  // The parser would fill in missing fields, and take "60" or "" for a schedule.
  if (!/^(@\w+|\S+(\s+\S+){4,5})$/.test(value)) throw new Error('Must have five fields');
  const lifetime = { cron: value === '@midnight' ? '@daily' : value };
  secondsToCache(lifetime, new Date());
  return lifetime;
}

/** A cron expression lasts until it next fires, in UTC. */
export function secondsToCache(lifetime: CacheLifetime, now: Date): number {
  if ('seconds' in lifetime) return lifetime.seconds;
  const next = CronExpressionParser.parse(lifetime.cron, { currentDate: now, tz: 'UTC' }).next();
  return Math.ceil((next.getTime() - now.getTime()) / 1000);
}

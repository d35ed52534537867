const LONGEST_MS = 86_400_000;

/** In milliseconds, from seconds or a date. */
export function retryAfterOf(
  header: string | string[] | undefined,
  now = Date.now(),
): number | undefined {
  const text = String(header).trim();
  const ms = /^\d+$/.test(text)
    ? Number(text) * 1000
    : /^[a-z]{3}.*\d/i.test(text)
      ? Date.parse(text) - now
      : NaN;
  return Number.isNaN(ms) ? undefined : Math.min(Math.max(ms, 0), LONGEST_MS);
}

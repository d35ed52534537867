export type DateOrder = 'dmy' | 'mdy' | 'ymd';

const LANGUAGES = ['en', 'de', 'fr', 'es', 'it', 'pt', 'nl', 'pl', 'sv'];
const TIME = /(?:^|[\sT,]+)(\d{1,2}):(\d\d)(?::(\d\d))?(?:\s*([ap])\.?m\.?)?(?:\s*uhr)?$/i;

let months: Map<string, number> | undefined;

function monthNamed(name: string): number | undefined {
  months ??= new Map(
    LANGUAGES.flatMap((language) =>
      (['long', 'short'] as const).flatMap((month) => {
        const names = new Intl.DateTimeFormat(language, { day: 'numeric', month, timeZone: 'UTC' });
        return Array.from({ length: 12 }, (_, n): [string, number] => {
          const part = names.formatToParts(Date.UTC(2000, n)).find(({ type }) => type === 'month');
          return [part?.value.toLowerCase().replace('.', '') ?? '', n + 1];
        });
      }),
    ),
  );
  return months.get(name.toLowerCase());
}

const two = (value: number | string): string => String(value).padStart(2, '0');

/** `2030-12-31`, or undefined if the text is no such day in that order. A year has four digits. */
function dayOf(text: string, order: DateOrder): string | undefined {
  const parts =
    text.replace(/(?<=\d)(st|nd|rd|th|er)\b| de /gi, ' ').match(/\d+|[\p{sc=Latin}]+/gu) ?? [];
  const at = parts.findIndex((part) => /\D/.test(part));
  const named = at < 0 ? undefined : monthNamed(parts[at]!);
  if (parts.length !== 3 || (at >= 0 && !named)) return undefined;

  const [a, b, c] = parts.map((part, n) => (n === at ? String(named) : part)) as [
    string,
    string,
    string,
  ];
  // Nobody writes the month first with dots.
  const told =
    a.length === 4 ? 'ymd' : at === 0 ? 'mdy' : at === 1 || text.includes('.') ? 'dmy' : order;
  const [year, month, day] = { ymd: [a, b, c], dmy: [c, b, a], mdy: [c, a, b] }[told] as [
    string,
    string,
    string,
  ];
  const iso = `${year}-${two(month)}-${two(day)}`;
  const time = /^\d{4}-\d\d-\d\d$/.test(iso) ? Date.parse(iso) : NaN;
  return !Number.isNaN(time) && new Date(time).toISOString().startsWith(iso) ? iso : undefined;
}

/** As a field of that kind stores it. */
export function momentOf(
  text: string,
  kind: 'date' | 'time' | 'datetime',
  order: DateOrder,
): string | undefined {
  if (text.length > 60) return undefined;
  const [matched = '', hours = '0', minutes = '0', seconds = '0', half] = TIME.exec(text) ?? [];
  const hour = half ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hours);
  const time = `${two(hour)}:${two(minutes)}:${two(seconds)}`;
  if (kind === 'time') return matched === text ? time : undefined;
  const day = dayOf(text.slice(0, text.length - matched.length), order);
  if (kind === 'datetime') return day && `${day}T${time}`;
  return time === '00:00:00' ? day : undefined;
}

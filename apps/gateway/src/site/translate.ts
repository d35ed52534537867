import { type JsonObject, languageTag, localeChain } from '#contracts';
import type { View } from './view.js';

const languageOf = (locale: string): string => locale.split(/[-_]/)[0] ?? locale;

/** The text is escaped when it is printed, and so are the values in it. */
export function translate(
  { theme, visit, locale }: View,
  key: string,
  values: JsonObject = {},
): string {
  const locales = [
    ...localeChain(visit.settings.fallbacks, locale),
    visit.settings.locales[0] ?? '',
    'en',
  ];
  const messages = locales
    .flatMap((each) => [each, languageOf(each)])
    .map((each) => theme.translations.get(each) ?? {});
  const found = messages.find((each) => Object.hasOwn(each, key))?.[key] ?? key;
  const text =
    typeof found === 'string'
      ? found
      : (found[new Intl.PluralRules(languageOf(locale)).select(Number(values.count))] ??
        found.other ??
        key);
  return text.replace(/\{(\w+)\}/g, (whole, name: string) =>
    Object.hasOwn(values, name) ? String(values[name]) : whole,
  );
}

export function localDate(
  { locale }: View,
  value: unknown,
  style: Intl.DateTimeFormatOptions['dateStyle'] = 'long',
): string {
  // The date and time of a field have no zone, and are shown as they are.
  const date = new Date(String(value).replace(/(T[\d:.]+)$/, '$1Z'));
  if (Number.isNaN(date.getTime())) return '';
  const format = (tag: string): string =>
    date.toLocaleDateString(tag, { dateStyle: style, timeZone: 'UTC' });
  try {
    return format(languageTag(locale));
  } catch {
    // Not every locale that a tree may have is a well-formed language tag.
    return format(languageOf(locale));
  }
}

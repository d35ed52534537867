import { type MatchFunction, type ParamData, compile, match, pathToRegexp } from 'path-to-regexp';
import { type JsonObject, type TreeSettings, homeUrl, hostMatches } from '#contracts';
import type { Visit } from '#delivery';
import type { Route } from '#project';

export interface Matched {
  name: string;
  route: Route;
  locale: string;
  params: Record<string, string>;
}

const matchers = new Map<string, MatchFunction<ParamData>>();

/** A single path stands below each locale's home. */
function patternOf({ path }: Route, settings: TreeSettings, locale: string): string | undefined {
  if (typeof path !== 'string') return path[locale];
  return `${homeUrl(settings, locale).replace(/\/$/, '')}${path}`.replace(/(?<=.)\/$/, '');
}

/** The first route of the project that fits. */
export function matchRoute(visit: Visit, path: string): Matched | undefined {
  const { settings, tree, origin, grounds } = visit;
  const routes = Object.entries(grounds.project.extensions.routes);
  if (routes.length === 0) return undefined;
  // Where locales share a path, that of the request comes first.
  const locales = new Set([visit.localeAt(path), ...settings.locales]);
  const decoded = decodedOf(path);
  for (const [name, route] of decoded === undefined ? [] : routes) {
    if ((route.site ?? tree) !== tree || (route.host && !hostMatches(route.host, origin.hostname)))
      continue;
    for (const locale of locales) {
      const params = paramsOf(route, patternOf(route, settings, locale), decoded ?? '');
      if (params) return { name, route, locale, params };
    }
  }
  return undefined;
}

/** All but the escapes of "/" and its like, so that a pattern can be written in any script. */
function decodedOf(path: string): string | undefined {
  try {
    return decodeURI(path.replaceAll('%25', '%2525')).normalize();
  } catch {
    return undefined;
  }
}

function paramsOf(
  { requirements, defaults }: Route,
  pattern: string | undefined,
  path: string,
): Record<string, string> | undefined {
  if (pattern === undefined) return undefined;
  const matcher = matchers.get(pattern) ?? match(pattern);
  matchers.set(pattern, matcher);
  const found = matcher(path);
  if (!found) return undefined;
  const given = Object.entries(found.params).flatMap(([name, value]) =>
    value === undefined ? [] : [[name, [value].flat().join('/')] as const],
  );
  const fits = given.every(([name, value]) => {
    const required = Object.hasOwn(requirements, name) ? requirements[name] : undefined;
    return (
      !required ||
      new RegExp(`^(?:${required.source})$`, required.flags.replace(/[gmy]/g, '')).test(value)
    );
  });
  return fits ? { ...defaults, ...Object.fromEntries(given) } : undefined;
}

/** Parameters that the path does not have become its query. */
export function pathOfRoute(
  route: Route,
  settings: TreeSettings,
  locale: string,
  given: JsonObject,
): string {
  const pattern =
    patternOf(route, settings, locale) ?? patternOf(route, settings, settings.locales[0] ?? '');
  if (pattern === undefined) throw new Error(`The route has no path in ${locale}.`);
  const { keys } = pathToRegexp(pattern);
  const rest = new URLSearchParams(
    Object.entries(given).flatMap(([name, value]): [string, string][] =>
      value === undefined || value === null ? [] : [[name, (value as string | number).toString()]],
    ),
  );
  const params: ParamData = {};
  // A pattern with optional parts lists a parameter once for each of its forms.
  for (const [name, type] of new Map(keys.map((key) => [key.name, key.type]))) {
    const value = rest.get(name) ?? (pattern.includes('{') ? undefined : route.defaults[name]);
    params[name] = type === 'wildcard' ? value?.split('/') : value;
    rest.delete(name);
  }
  const path = compile(pattern)(params).replace(/[^!-~]+/g, encodeURIComponent);
  return rest.size > 0 ? `${path}?${rest.toString()}` : path;
}

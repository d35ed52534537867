import { type JsonObject, NotFound } from '#contracts';
import { type Content, HookFailed, type Visit } from '#delivery';
import { escapeHtml } from '#hierarchy';
import type { Theme } from './theme.js';
import { View } from './view.js';

export const FRAGMENT_PATH = '/_coppice/fragment';

const templateOf = (view: View, name: string): string | undefined =>
  view.template(`fragments/${name}.html.twig`);

/** It gets its parameters as text and nothing of the page, so it is the same inlined and by ESI. */
export async function includeFragment(
  view: View,
  name: string,
  given: JsonObject = {},
): Promise<string> {
  const { visit, locale, theme } = view;
  if (!templateOf(view, name)) throw new Error(`There is no template fragments/${name}.html.twig.`);
  const params = Object.entries(given).map(([key, value]): [string, string] => [
    key,
    String(value),
  ]);
  const mayBeApart = view.mayUseEsi && !visit.isPrivate && !visit.asked.minRevision;
  // By itself, a fragment would draw a variant of its own.
  if (visit.isBehindVarnish && mayBeApart && !visit.audience.isTested) {
    view.usesEsi = true;
    visit.variesBy.add('Surrogate-Capability');
    const site = visit.asked.site === undefined ? [] : [['site', visit.tree]];
    const query = new URLSearchParams([
      ['name', name],
      ['_locale', locale],
      ...site,
      ...params.map(([key, value]) => [`p.${key}`, value]),
    ] as [string, string][]);
    return `<esi:include src="${escapeHtml(`${FRAGMENT_PATH}?${query.toString()}`)}"/>`;
  }
  const own = new View(theme, visit, locale);
  own.mayUseEsi = false;
  return render(own, name, Object.fromEntries(params));
}

export async function fragmentAnswer(theme: Theme, visit: Visit): Promise<Content> {
  await visit.audience.listen();
  const view = new View(theme, visit, visit.locale(false));
  const params = Object.entries(view.query).flatMap(([key, value]) =>
    key.startsWith('p.') ? [[key.slice(2), value] as const] : [],
  );
  return view.answer(
    await render(view, view.query.name ?? '', Object.fromEntries(params)),
    200,
    false,
  );
}

async function render(view: View, name: string, params: JsonObject): Promise<string> {
  const template = templateOf(view, name);
  if (!template) throw new NotFound('There is no such fragment.');
  return view.render(template, { params }).catch((error: unknown) => {
    if (!(error instanceof HookFailed)) throw error;
    return '';
  });
}

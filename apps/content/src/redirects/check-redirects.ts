import { Forbidden, InvalidInput, Problem, allHostsOf } from '#contracts';
import type { NodeDoc, TreeDoc } from '../store/documents.js';
import type { TreeEdit } from '../store/tree-edit.js';
import { RuleBook } from './find-loop.js';
import { type Rule, ruleOf, rulesIn } from './rules.js';

/**
 * Runs once a command's nodes are written, so it holds for every route, restores and imports too.
 * It gets each node as it was and as it is.
 */
export async function checkRedirects(edit: TreeEdit, touched: readonly NodeDoc[]): Promise<void> {
  const own = touched.flatMap((node) => ruleOf(edit, node) ?? []);
  if (own.length === 0) return;
  const filter = { 'settings.kind': 'site', 'settings.deleted': false } as const;
  const sites = await edit.store.trees.find(filter, null, { session: edit.session }).lean();
  for (const site of sites) {
    if (own.some((rule) => rule.site === site._id)) requireMayRedirect(edit, site);
  }

  const rules = await rulesIn(edit);
  const ids = new Set(own.map(({ id }) => id));
  const suspects = new Set(rules.filter(({ id }) => ids.has(id)));
  const hosts = sites.flatMap(({ _id, settings }) =>
    allHostsOf(settings).map((host) => [host, _id] as const),
  );
  const book = new RuleBook(rules, new Map(hosts));
  for (const rule of suspects) {
    if (!sites.some(({ _id }) => _id === rule.site))
      throw InvalidInput.at('site', `There is no site "${rule.site}"`);
    requireDestination(rule);
    const twin = book.twinOf(rule);
    if (twin)
      throw conflict(
        'source-taken',
        'source',
        `The redirect ${twin.id} has the source ${twin.source} already`,
      );
  }
  const loop = book.loopThrough(suspects);
  if (!loop) return;
  const hops = loop.map(({ source, target }) => `${source} to ${target}`).join(', ');
  throw conflict('redirect-loop', 'target', `A visitor would never arrive: ${hops}`);
}

/** A redirect can send visitors of any former URL anywhere. */
function requireMayRedirect({ principal }: TreeEdit, { _id: site, settings }: TreeDoc): void {
  if (!settings.locales.some((locale) => principal.in(site).can('live', [settings.rootId], locale)))
    throw Forbidden.lacking(
      'live',
      `on the root of "${site}", which it takes to change its redirects`,
    );
}

function requireDestination({ source, target, page, status }: Rule): void {
  const given = [target, page].filter(Boolean).length;
  if (status === 410 && given > 0)
    throw InvalidInput.at('status', '410 takes no target and no page');
  if (status !== 410 && given !== 1)
    throw InvalidInput.at('target', 'Give either a target or a page');
  if ((target ?? '').split('*').length > source.split('*').length)
    throw InvalidInput.at('target', 'Has more wildcards than the source');
}

function conflict(kind: string, path: string, message: string): Problem {
  return new Problem(409, kind, `${message}.`, { errors: [{ path, message }] });
}

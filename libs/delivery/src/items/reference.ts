import { type Summary, mainHostOf } from '#contracts';
import { type LiveNode, summaryOf } from '#read-model';
import type { Visit } from '../serving/visit.js';

/** A page of another site needs its host, or failing that `?site=`. */
export function urlFrom({ tree }: Visit, { url, view }: LiveNode): string | null {
  if (view.tree === tree || !url?.startsWith('/')) return url;
  const host = mainHostOf(view.settings, view.locale);
  return host ? `//${host}${url}` : `${url}?site=${view.tree}`;
}

export function referenceTo(visit: Visit, node: LiveNode): Summary {
  const summary = summaryOf(node);
  return node.view.tree === visit.tree ? summary : { ...summary, url: urlFrom(visit, node) };
}

import type { Hit, JsonObject, List } from '#contracts';
import { markup } from '#templates';
import { pageAskedFor, paginationOf } from '../site/navigation.js';
import type { View } from '../site/view.js';
import type { OwnRequests } from './own-requests.js';

const PER_PAGE = 10;

/** The variables of a search page. */
export async function searchResults(view: View, own: OwnRequests): Promise<JsonObject> {
  const { visit, locale, query } = view;
  const [q, page] = [(query.q ?? '').trim().slice(0, 200).toWellFormed(), pageAskedFor(view)];
  if (q === '') return { q, hits: [], facets: [] };
  visit.expiresIn(0);
  const passedOn = ['type', 'minRevision', 'password'].flatMap((name) =>
    query[name] ? [[name, query[name]] as const] : [],
  );
  const asked = new URLSearchParams({
    ...Object.fromEntries(passedOn),
    q,
    site: visit.tree,
    _locale: locale,
    page: String(page),
    limit: String(PER_PAGE),
  });
  const reply = await own.get(visit, `/api/search?${asked.toString()}`);
  visit.isPrivate ||= String(reply.headers['cache-control']).includes('private');
  const { _embedded, total, facets } = reply.json<
    List<'hits', Hit> & { facets: { type: unknown[] } }
  >();
  const hits = _embedded.hits.map(({ item, highlights: { title, text } }) => ({
    item,
    title: markup(title),
    text: markup(text),
  }));
  return { q, hits, facets: facets.type, pagination: paginationOf(view, page, total, PER_PAGE) };
}

import { type Items, shownFieldsOf } from '#delivery';
import type { LiveNode } from '#read-model';
import { type Searched, type Term, decodeTerm, draftShelf, termsOf } from '../text/terms.js';
import type { Candidate, Candidates } from './candidates.js';

/** A page, and those of its own terms and its blocks' that may match. */
export interface Match {
  page: LiveNode;
  parts: Map<LiveNode, Term[]>;
}

/** So many entries that are behind their nodes are read from Redis. Others wait for the index. */
const MAX_STALE = 300;

/** The node must have its body. An alias is found by its title alone, so that no text is found twice. */
export function searchedOf({ visit }: Items, node: LiveNode): Searched {
  const fields = node.original === node ? shownFieldsOf(visit, node) : {};
  return {
    type: visit.typeOf(node),
    isBlock: node.outline.role === 'block',
    title: node.title,
    fields,
  };
}

/** What the visitor may see of the candidates, and only by the text that they may see. */
export async function matchesOf(items: Items, candidates: Candidates): Promise<Match[]> {
  const byPage = new Map<string, Match>();
  const seen = new Set<string>();
  let stale = 0;

  const admit = async (candidate: Candidate, outline: LiveNode | undefined): Promise<void> => {
    seen.add(candidate._id);
    const isCurrent = outline?.outline.revision === candidate.revision;
    if (!outline || !isServed(outline) || (!isCurrent && ++stale > MAX_STALE)) return;
    const node = isCurrent
      ? outline
      : await items.loader.node(items.visit.tree, outline.id, 'body');
    if (!node || !isServed(node)) return;
    const terms = isCurrent ? shownTerms(node, candidate) : termsOf('', searchedOf(items, node));
    const match = byPage.get(node.page.id) ?? {
      page: node.page,
      parts: new Map<LiveNode, Term[]>(),
    };
    byPage.set(node.page.id, match);
    match.parts.set(node, terms);
  };
  const admitAll = async (all: Candidate[]): Promise<void> => {
    if (all.length === 0) return;
    const { byRef } = await items.visit
      .reader(items.locale)
      .read({ refs: all.map(({ _id }) => _id) });
    await Promise.all(all.map((candidate) => admit(candidate, byRef.get(candidate._id))));
  };

  await admitAll(await candidates.all());
  await admitAll(await candidates.byId([...byPage.keys()].filter((id) => !seen.has(id))));
  return [...byPage.values()];
}

function isServed(node: LiveNode): boolean {
  if (node.outline.role === 'page')
    return node.original !== null && (node.type !== 'link' || node.url !== null);
  const blocks = [node, ...node.ancestors].filter(({ outline }) => outline.role === 'block');
  return node.page.sight.isShown && blocks.every(({ outline }) => outline.visible);
}

function shownTerms({ sight, locale }: LiveNode, { terms, drafted }: Candidate): Term[] {
  const shelf = sight.isDraft && drafted.includes(locale) ? draftShelf(locale) : locale;
  return terms
    .map(decodeTerm)
    .filter((term) => term.shelf === shelf && !(term.inBlocks && sight.hidingBlocks));
}

import { Controller, Get, Param, Query } from '@nestjs/common';
import { Actor, NeedsInTree, type Principal } from '#access';
import {
  InvalidInput,
  type List,
  type TranslationAnswer,
  type TranslationsQuery,
  listSchema,
  offsetOf,
  toList,
  translationAnswer,
  translationsQuery,
} from '#contracts';
import { Answers } from '#platform';
import { outsideTrash } from '../lists/outside-trash.js';
import { viewableNodes } from '../rights/viewable-nodes.js';
import { TreeCommands } from '../store/tree-commands.js';
import type { TreeSnapshot } from '../store/tree-snapshot.js';
import { ContentApi } from '../written.js';

type Translations = List<'translations', TranslationAnswer>;

@ContentApi('nodes')
@Controller('admin/api/trees/:tree/translations')
export class TranslationsController {
  constructor(private readonly commands: TreeCommands) {}

  @Get()
  @NeedsInTree('view')
  @Answers(
    200,
    'List the missing and outdated translations of a locale',
    listSchema('translations', translationAnswer),
  )
  list(
    @Actor() actor: Principal,
    @Param('tree') tree: string,
    @Query({ schema: translationsQuery }) query: TranslationsQuery,
  ): Promise<Translations> {
    return this.commands.read(tree, actor, (snapshot) => toTranslate(snapshot, query));
  }
}

/** A translation is outdated if its source was reworded after its own last save. */
async function toTranslate(tree: TreeSnapshot, query: TranslationsQuery): Promise<Translations> {
  const { store, session } = tree;
  const [locale, from] = [tree.locale(query.locale), tree.locale(query.from)];
  if (locale === from)
    throw InvalidInput.at('from', 'Must be another locale than the one to translate into');
  for (const at of [locale, from]) tree.rights.requireSomewhere('view', at);
  const [target, source] = [`translations.${locale}`, `translations.${from}`];
  const states = {
    missing: { [target]: { $exists: false } },
    outdated: {
      [target]: { $exists: true },
      $expr: { $gt: [`$${source}.rewordedAt`, `$${target}.savedAt`] },
    },
  };
  const filter = {
    ...(await outsideTrash(tree, 'with the root')),
    ...(await viewableNodes(tree, [locale, from])),
    [source]: { $exists: true },
    $or: query.state ? [states[query.state]] : Object.values(states),
  };
  const projection = {
    [`${source}.working.title`]: 1,
    [`${source}.changedAt`]: 1,
    [`${target}.status`]: 1,
  };
  const nodes = await store.nodes
    .find(filter, {
      session,
      projection,
      sort: { _id: 1 },
      skip: offsetOf(query),
      limit: query.limit,
    })
    .toArray();
  const rows = nodes.map(({ _id: id, translations }): TranslationAnswer => ({
    id,
    title: translations[from]?.working.title ?? '',
    state: translations[locale] ? 'outdated' : 'missing',
    status: translations[locale]?.status ?? null,
    sourceChangedAt: translations[from]?.changedAt ?? '',
  }));
  return toList('translations', rows, await store.nodes.countDocuments(filter, { session }), query);
}

import { Controller, Get, Param, Query } from '@nestjs/common';
import { Actor, NeedsInTree, type Principal } from '#access';
import {
  type LocaleQuery,
  type TreeOverview,
  localeQuery,
  maskOf,
  permission,
  treeOverview,
} from '#contracts';
import { Answers } from '#platform';
import { describeType } from '#schema';
import { answerOf } from '../nodes/node-answer.js';
import { can } from '../rights/on-node.js';
import { TreeCommands } from '../store/tree-commands.js';
import { type TreeSnapshot, isInTrash } from '../store/tree-snapshot.js';
import { ContentApi } from '../written.js';

const MAX_TOPS = 200;

@ContentApi('trees')
@Controller('admin/api/trees/:tree/overview')
export class OverviewController {
  constructor(private readonly commands: TreeCommands) {}

  @Get()
  @NeedsInTree('view')
  @Answers(200, 'Read what an editor needs to begin in a tree', treeOverview)
  read(
    @Actor() actor: Principal,
    @Param('tree') key: string,
    @Query({ schema: localeQuery }) query: LocaleQuery,
  ): Promise<TreeOverview> {
    return this.commands.read(key, actor, async (tree) => {
      const { schema, ref, rights } = tree;
      const locales = tree.tree.settings.locales.filter((at) => rights.somewhere('view', at));
      const locale = tree.locale(query.locale ?? locales[0]);
      rights.requireSomewhere('view', locale);
      return {
        locale,
        locales,
        permissions: maskOf(permission.options.filter((name) => rights.somewhere(name, locale))),
        tops: await topsOf(tree, locale),
        types: schema.typesIn(ref).map(describeType),
        defaultType: schema.defaultTypeIn(ref, 'child').key,
        navigationContexts: tree.project.navigationContextsOf(key),
      };
    });
  }
}

/** A node that the user may view below one that they may not cannot be reached from the root. */
async function topsOf(tree: TreeSnapshot, locale: string): Promise<TreeOverview['tops']> {
  const places = await tree.placesOf([tree.rootId, ...tree.rights.marks(locale)]);
  const tops = places.filter((place) => {
    const [, ...ancestors] = tree.pathOf(place);
    const isReached = ancestors[0] && can(tree, ancestors[0], 'view', locale);
    return !isReached && can(tree, place, 'view', locale) && !isInTrash({ node: place, ancestors });
  });
  const answers: TreeOverview['tops'] = [];
  for (const { _id } of tops.slice(0, MAX_TOPS))
    answers.push(await answerOf(tree, (await tree.require(_id)).node, locale));
  return answers;
}

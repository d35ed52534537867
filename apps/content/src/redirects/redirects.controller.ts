import { Body, Controller, Delete, Get, Param, Post, Put, Query } from '@nestjs/common';
import { Actor, NeedsInTree, type Principal } from '#access';
import {
  type CreateRedirectInput,
  Forbidden,
  InvalidInput,
  type List,
  NotFound,
  REDIRECTS_TREE,
  type RedirectAnswer,
  type RedirectsQuery,
  type UpdateRedirectInput,
  collatorOf,
  createRedirectInput,
  listSchema,
  matchesSearch,
  pageOf,
  redirectAnswer,
  redirectsQuery,
  toList,
  updateRedirectInput,
} from '#contracts';
import { Answers } from '#platform';
import { blankChild } from '../nodes/new-node.js';
import { viewed } from '../nodes/node-request.js';
import { saveNode } from '../nodes/save-node.js';
import type { NodeDoc } from '../store/documents.js';
import { TreeCommands } from '../store/tree-commands.js';
import type { TreeEdit } from '../store/tree-edit.js';
import type { TreeSnapshot } from '../store/tree-snapshot.js';
import { deleteNode } from '../trash/delete-node.js';
import { ContentApi, type Written } from '../written.js';
import { type Rule, fieldsPath, ruleOf, rulesIn } from './rules.js';

/** Redirects are nodes, so they have a history and go to the trash. */
@ContentApi('redirects')
@Controller('admin/api/redirects')
export class RedirectsController {
  constructor(private readonly commands: TreeCommands) {}

  @Get()
  @NeedsInTree('view', REDIRECTS_TREE)
  @Answers(200, 'List redirects by their source', listSchema('redirects', redirectAnswer))
  list(
    @Actor() actor: Principal,
    @Query({ schema: redirectsQuery }) { site, search = '', ...asked }: RedirectsQuery,
  ): Promise<List<'redirects', RedirectAnswer>> {
    return this.commands.read(REDIRECTS_TREE, actor, async (tree) => {
      if (!tree.rights.everywhere('view', tree.locale(undefined)))
        throw Forbidden.lacking('view', 'on some of the redirects');
      const rules = (
        await rulesIn(tree, site === undefined ? {} : { [`${fieldsPath(tree)}.site`]: site })
      )
        .filter(({ source, target = '' }) => matchesSearch(`${source} ${target}`, search))
        .sort((a, b) => collatorOf('en').compare(a.source, b.source));
      return toList('redirects', pageOf(rules, asked).map(answerOf), rules.length, asked);
    });
  }

  @Get(':id')
  @NeedsInTree('view', REDIRECTS_TREE)
  @Answers(200, 'Read a redirect', redirectAnswer)
  find(@Actor() actor: Principal, @Param('id') ref: string): Promise<RedirectAnswer> {
    return this.commands.read(REDIRECTS_TREE, actor, async (tree) =>
      answerOf(required(tree, await nodeOf(tree, ref))),
    );
  }

  @Post()
  @NeedsInTree('add', REDIRECTS_TREE)
  @Answers(201, 'Create a redirect; it applies at once', redirectAnswer)
  create(
    @Actor() actor: Principal,
    @Body({ schema: createRedirectInput }) input: CreateRedirectInput,
  ): Promise<Written<RedirectAnswer>> {
    return this.commands.run(REDIRECTS_TREE, actor, async (edit) =>
      save(edit, null, await blankChild(edit, await edit.require(edit.rootId)), input),
    );
  }

  @Put(':id')
  @NeedsInTree('edit', REDIRECTS_TREE)
  @Answers(200, 'Change the members that the body names', redirectAnswer)
  update(
    @Actor() actor: Principal,
    @Param('id') ref: string,
    @Body({ schema: updateRedirectInput }) input: UpdateRedirectInput,
  ): Promise<Written<RedirectAnswer>> {
    return this.commands.run(REDIRECTS_TREE, actor, async (edit) => {
      const node = await nodeOf(edit, ref);
      return save(edit, node, node, input);
    });
  }

  @Delete(':id')
  @NeedsInTree('delete', REDIRECTS_TREE)
  @Answers(204, 'Move a redirect to the trash')
  delete(@Actor() actor: Principal, @Param('id') ref: string): Promise<Written<void>> {
    return this.commands.run(REDIRECTS_TREE, actor, async (edit) => {
      await deleteNode(edit, await nodeOf(edit, ref));
    });
  }
}

async function save(
  edit: TreeEdit,
  stored: NodeDoc | null,
  node: NodeDoc,
  { site, source, target, page, status }: UpdateRedirectInput,
): Promise<RedirectAnswer> {
  const named = Object.entries({ site, source, target, page, status }).filter(
    ([, value]) => value !== undefined,
  );
  const changes = { fields: Object.fromEntries(named), ...(!stored && { slug: node._id }) };
  const saving = { locale: edit.locale(undefined), action: 'draft' } as const;
  const saved = await saveNode(edit, stored, node, changes, saving).catch((error: unknown) => {
    if (!(error instanceof InvalidInput)) throw error;
    throw new InvalidInput(
      error.errors.map(({ path, message }) => ({ path: path.replace(/^fields\./, ''), message })),
    );
  });
  return answerOf(required(edit, saved));
}

async function nodeOf(tree: TreeSnapshot, ref: string): Promise<NodeDoc> {
  const [node] = await viewed(tree, { ref });
  required(tree, node);
  return node;
}

function required(tree: TreeSnapshot, node: NodeDoc): Rule {
  const rule = ruleOf(tree, node);
  if (!rule) throw new NotFound('There is no such redirect.');
  return rule;
}

function answerOf({ id, site, source, target, page, status }: Rule): RedirectAnswer {
  return { id, site, source, target: target ?? null, page: page ?? null, status };
}

import { Body, Controller, Get, Param, Post, Query } from '@nestjs/common';
import { NeedsInTree } from '#access';
import {
  type DiffAnswer,
  type DiffQuery,
  type List,
  type NodeAnswer,
  type Paging,
  type VersionAnswer,
  diffAnswer,
  diffQuery,
  listSchema,
  nodeAnswer,
  paging,
  versionAnswer,
  versionNumber,
  workflowInput,
} from '#contracts';
import { Answers } from '#platform';
import { checkHashIfGiven } from '../nodes/edit-hash.js';
import {
  Asked,
  NODE_ROUTE,
  NodeApi,
  NodeCommands,
  type NodeRequest,
} from '../nodes/node-request.js';
import type { Written } from '../written.js';
import { discardDraft, restoreVersion } from './go-back.js';
import { Versions } from './read-versions.js';

@NodeApi('versions')
@Controller(NODE_ROUTE)
export class VersionsController {
  constructor(private readonly nodes: NodeCommands) {}

  @Get('versions')
  @NeedsInTree('view')
  @Answers(
    200,
    "List a translation's versions, newest first",
    listSchema('versions', versionAnswer),
  )
  list(
    @Asked() asked: NodeRequest,
    @Query({ schema: paging }) page: Paging,
  ): Promise<List<'versions', VersionAnswer>> {
    return this.nodes.read(asked, (...found) => new Versions(...found).list(page));
  }

  @Get('versions/:number')
  @NeedsInTree('view')
  @Answers(200, 'Read a version', versionAnswer)
  find(
    @Asked() asked: NodeRequest,
    @Param('number', { schema: versionNumber }) number: number,
  ): Promise<VersionAnswer> {
    return this.nodes.read(asked, async (...found) => {
      const versions = new Versions(...found);
      return versions.answerOf(await versions.find(number));
    });
  }

  @Get('versions/:number/diff')
  @NeedsInTree('view')
  @Answers(200, 'Compare two versions, field by field', diffAnswer)
  diff(
    @Asked() asked: NodeRequest,
    @Param('number', { schema: versionNumber }) number: number,
    @Query({ schema: diffQuery }) { from }: DiffQuery,
  ): Promise<DiffAnswer> {
    return this.nodes.read(asked, (...found) => new Versions(...found).diff(number, from));
  }

  @Post('versions/:number/restore')
  @NeedsInTree('edit')
  @Answers(200, 'Make a version the working copy', nodeAnswer)
  restore(
    @Asked() asked: NodeRequest,
    @Param('number', { schema: versionNumber }) number: number,
    @Body({ schema: workflowInput }) body: { _hash?: string },
  ): Promise<Written<NodeAnswer>> {
    return this.nodes.change(asked, async (edit, node, locale) => {
      checkHashIfGiven(node, locale, body, asked);
      const { content } = await new Versions(edit, node, locale).find(number);
      return restoreVersion(edit, node, locale, content);
    });
  }

  @Post('discard')
  @NeedsInTree('edit')
  @Answers(200, 'Go back to the live version', nodeAnswer)
  discard(
    @Asked() asked: NodeRequest,
    @Body({ schema: workflowInput }) body: { _hash?: string },
  ): Promise<Written<NodeAnswer>> {
    return this.nodes.change(asked, (edit, node, locale) => {
      checkHashIfGiven(node, locale, body, asked);
      return discardDraft(edit, node, locale);
    });
  }
}

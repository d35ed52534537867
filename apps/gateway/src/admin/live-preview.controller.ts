import { Controller, Param, Post, Query, Res } from '@nestjs/common';
import { RouteConfig } from '@nestjs/platform-fastify';
import { ApiConsumes } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { Actor, AdminApi, NeedsInTree, type Principal } from '#access';
import {
  InvalidInput,
  type LivePreviewQuery,
  NotFound,
  type UnsavedChanges,
  livePreviewQuery,
  parseInput,
  unsavedChanges,
} from '#contracts';
import { Delivery, Visitor, findNode, treeNamed } from '#delivery';
import { Answers, STREAMED_BODY, formOf } from '#platform';
import { referencesIn } from '#schema';
import { Site } from '../site/site.js';

@AdminApi('nodes')
@Controller('admin/api/live-preview/:tree/:id')
export class LivePreviewController {
  constructor(
    private readonly delivery: Delivery,
    private readonly site: Site,
  ) {}

  /** A form, so that a frame can be its target and the page keeps a policy of its own. */
  @Post()
  @NeedsInTree('view')
  @RouteConfig(STREAMED_BODY)
  @ApiConsumes('application/x-www-form-urlencoded')
  @Answers(
    200,
    'Render a page, or that of a block, with the unsaved {title, type, fields} in "changes"',
  )
  async render(
    @Actor() actor: Principal,
    @Param() { tree, id }: { tree: string; id: string },
    @Query({ schema: livePreviewQuery }) { locale, minRevision }: LivePreviewQuery,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const changes = changesIn(await formOf(reply.request.raw));
    const query = { _preview: true, _locale: locale, site: tree, minRevision };
    const visitor = Visitor.previewingAs(actor);
    return this.delivery.serve(
      reply,
      query,
      treeNamed(tree),
      async (visit) => {
        const node = await findNode(visit, id, { bodies: true });
        const { path } = node.page;
        if (path === null) throw new NotFound('Only the nodes of a site have a page.');
        const body = node.view.bodyOf(node);
        const { title = node.title, type = node.type, fields = body.fields } = changes;
        const declared = visit.grounds.project.schema.typeIn({ key: tree, kind: 'site' }, type);
        const found = (declared ? referencesIn(declared, fields) : []).map(
          ({ id: target, collection }) =>
            [target, collection ?? body.references[target] ?? tree] as const,
        );
        // With no signature, the values are made safe as they are rendered.
        const unchecked = { ...body, fields, checkedAs: '', references: Object.fromEntries(found) };
        visit.unsaved = { id: node.id, title, type, body: unchecked };
        return this.site.page(visit, path, '');
      },
      visitor,
    );
  }
}

function changesIn({ changes = '{}' }: Record<string, string>): UnsavedChanges {
  try {
    return parseInput(unsavedChanges, JSON.parse(changes), 'changes');
  } catch (error) {
    throw error instanceof SyntaxError ? InvalidInput.at('changes', 'Is not valid JSON') : error;
  }
}

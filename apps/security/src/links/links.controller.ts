import { Body, Controller, Delete, Get, Param, Post, Query } from '@nestjs/common';
import { SignJWT } from 'jose';
import { v7 as uuid } from 'uuid';
import { Actor, AdminApi, NeedsInTree, type Principal } from '#access';
import {
  type ByNodeQuery,
  InvalidInput,
  type List,
  NotFound,
  type PreviewLinkAnswer,
  type PreviewLinkInput,
  byNodeQuery,
  listSchema,
  pageOf,
  previewLinkAnswer,
  previewLinkInput,
  toList,
} from '#contracts';
import { Answers } from '#platform';
import { type Call, Calling } from '../directory/call.js';
import { Directory } from '../directory/directory.js';
import { PublicUrl } from '../mail/public-url.js';
import { Nodes, localeIn } from '../nodes/nodes.js';
import type { Link } from '../store/documents.js';
import { SecurityStore, present } from '../store/security-store.js';

const DAY_MS = 86_400_000;

@AdminApi('preview')
@Controller('admin/api/preview-links')
export class LinksController {
  constructor(
    private readonly store: SecurityStore,
    private readonly directory: Directory,
    private readonly nodes: Nodes,
    private readonly publicUrl: PublicUrl,
  ) {}

  @Get()
  @NeedsInTree('view')
  @Answers(200, 'List the links that you may revoke', listSchema('previewLinks', previewLinkAnswer))
  async list(
    @Actor() actor: Principal,
    @Query({ schema: byNodeQuery }) query: ByNodeQuery,
  ): Promise<List<'previewLinks', PreviewLinkAnswer>> {
    const { tree, nodeId } = query;
    const filter = { tree, nodeId, expiresAt: { $gt: new Date() } };
    const found = await this.store.links.find(filter, { sort: { _id: -1 } }).toArray();
    const all = await this.revocable(actor, found);
    return toList('previewLinks', pageOf(all, query).map(answerOf), all.length, query);
  }

  /** It shows a draft to outsiders, so viewing alone is not enough. */
  @Post()
  @NeedsInTree('edit')
  @Answers(201, "Make a link that shows one page's working copy to anyone", previewLinkAnswer)
  async create(
    @Calling() call: Call,
    @Body({ schema: previewLinkInput }) input: PreviewLinkInput,
  ): Promise<PreviewLinkAnswer> {
    const { name: createdBy, ref: by } = call.actor;
    const rights = call.actor.in(input.tree);
    rights.requireSomewhere('edit');
    const place = await this.nodes.locate(input.tree, input.nodeId, 'nodeId');
    const { tree, nodeId, lineage } = place;
    const locale = localeIn(place, input.locale);
    for (const needed of ['view', 'edit'] as const) rights.require(needed, lineage, [locale]);
    if (call.actor.policy.isUnderRealm(tree, lineage))
      rights.require('security', lineage, [locale]);
    const expiresAt = new Date(input.expiresAt ?? Date.now() + 7 * DAY_MS);
    if (Number(expiresAt) > Date.now() + 366 * DAY_MS)
      throw InvalidInput.at('expiresAt', 'Must be within a year');
    if (!by) throw new Error('A request has a user.');

    const link = { _id: uuid(), by, createdBy, tree, nodeId, locale, expiresAt };
    const { linkKey } = present(await this.store.secrets.findOne({ _id: 'secrets' }));
    const token = await new SignJWT()
      .setProtectedHeader({ alg: 'EdDSA' })
      .setJti(link._id)
      .setExpirationTime(expiresAt)
      .sign(linkKey);
    await this.directory.change(call, async (change) => {
      await change.removeLinks({ expiresAt: { $lte: new Date() } });
      await change.putLink(link);
      const details = { nodeId, locale, expiresAt: expiresAt.toISOString() };
      change.deed = {
        resource: 'preview-link',
        action: 'create',
        resourceId: link._id,
        tree,
        details,
      };
    });
    return {
      ...answerOf(link),
      token,
      url: `${this.publicUrl.origin ?? ''}/api/preview?token=${token}`,
    };
  }

  @Delete(':id')
  @NeedsInTree('view')
  @Answers(204, 'Revoke a link')
  async revoke(@Calling() call: Call, @Param('id') id: string): Promise<void> {
    const [link] = await this.revocable(
      call.actor,
      await this.store.links.find({ _id: id }).toArray(),
    );
    if (!link) throw new NotFound(`You have no preview link "${id}".`);
    await this.directory.change(call, async (change) => {
      await change.removeLinks({ _id: id });
      change.deed = { resource: 'preview-link', action: 'revoke', resourceId: id, tree: link.tree };
    });
  }

  /** One's own, and those of nodes on which one has `security`. */
  private async revocable(actor: Principal, links: Link[]): Promise<Link[]> {
    const managed = new Set(await this.nodes.permitted(actor, links, 'security'));
    return links.filter((link) => managed.has(link) || actor.standsFor(link.by));
  }
}

function answerOf({
  _id: id,
  tree,
  nodeId,
  locale,
  createdBy,
  expiresAt,
}: Link): PreviewLinkAnswer {
  return { id, tree, nodeId, locale, createdBy, expiresAt: expiresAt.toISOString() };
}

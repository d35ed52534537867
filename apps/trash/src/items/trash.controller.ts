import { Body, Controller, Delete, Get, Param, Post, Query, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import { Actor, AdminApi, Needs, type Principal } from '#access';
import { Audited } from '#audit';
import {
  Forbidden,
  type JsonObject,
  type List,
  NotFound,
  type Permission,
  REVISION_HEADER,
  type StoreInTrashInput,
  type TrashItem,
  type TrashQuery,
  type TrashSelection,
  jsonObject,
  listSchema,
  offsetOf,
  restoreForm,
  searchRegex,
  storeInTrashInput,
  timeOfId,
  toList,
  trashItem,
  trashQuery,
  trashSelection,
} from '#contracts';
import { Answers, pause } from '#platform';
import type { Settled } from '../handlers/handler.js';
import { Handlers } from '../handlers/handlers.js';
import { ProjectHandler } from '../handlers/project-handler.js';
import { Removals } from '../removal/removals.js';
import { type ItemDoc, TrashStore } from '../store.js';

import { ItemRights } from './item-rights.js';

const ON_ITS_WAY_MS = 1000;

@AdminApi('trash')
@Controller('admin/api/trash')
export class TrashController {
  constructor(
    private readonly store: TrashStore,
    private readonly handlers: Handlers,
    private readonly project: ProjectHandler,
    private readonly removals: Removals,
    private readonly rights: ItemRights,
  ) {}

  @Get()
  @Needs('trash', 'view')
  @Answers(200, 'List the trash, newest first', listSchema('trashItems', trashItem))
  async list(
    @Actor() actor: Principal,
    @Query({ schema: trashQuery }) query: TrashQuery,
  ): Promise<List<'trashItems', TrashItem>> {
    const { items } = this.store;
    const asked = { ...filterOf(query), ...(query.search && { title: searchRegex(query.search) }) };
    const filter = await this.narrowed(actor, asked, 'view');
    const found = await items
      .find(filter, { data: 0 })
      .sort('-_id')
      .skip(offsetOf(query))
      .limit(query.limit)
      .lean();
    return toList('trashItems', found.map(answerOf), await items.countDocuments(filter), query);
  }

  @Get(':id')
  @Needs('trash', 'view')
  @Answers(200, 'Read an item, with the form that its restore takes', trashItem)
  async find(@Actor() actor: Principal, @Param('id') id: string): Promise<TrashItem> {
    return answerOf(await this.require(actor, id));
  }

  @Post()
  @Needs('trash', 'add')
  @Audited('trash-item', 'store')
  @Answers(201, 'Put a resource of the project into the trash', trashItem)
  async put(
    @Actor() actor: Principal,
    @Body({ schema: storeInTrashInput }) input: StoreInTrashInput,
  ): Promise<TrashItem> {
    return answerOf(await this.project.put(input.resourceKey, input.resource, actor.name));
  }

  @Post(':id/restore')
  @Needs('trash', 'edit')
  @Audited('trash-item', 'restore')
  @Answers(200, 'Restore an item; 202 if its owner has not answered yet', jsonObject)
  async restore(
    @Actor() actor: Principal,
    @Param('id') id: string,
    @Body({ schema: restoreForm }) form: JsonObject,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<JsonObject> {
    const item = await this.require(actor, id);
    return answered(reply, await this.handlers.of(item).settle(item, 'restore', form, actor)) ?? {};
  }

  @Delete(':id')
  @Needs('trash', 'delete')
  @Audited('trash-item', 'remove')
  @Answers(204, 'Remove an item for good; 202 if its owner has not answered yet')
  async remove(
    @Actor() actor: Principal,
    @Param('id') id: string,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<void> {
    const item = await this.require(actor, id);
    answered(reply, await this.handlers.of(item).settle(item, 'remove', {}, actor));
  }

  @Delete()
  @Needs('trash', 'delete')
  @Audited('trash', 'empty')
  @Answers(
    202,
    'Empty the trash; the items leave the list as they are removed',
    z.object({ total: z.int() }),
  )
  async empty(
    @Actor() actor: Principal,
    @Query({ schema: trashSelection.strict() }) selection: TrashSelection,
  ): Promise<{ total: number }> {
    const filter = await this.narrowed(actor, filterOf(selection), 'delete');
    return { total: await this.removals.doom(filter, actor) };
  }

  private async narrowed(
    actor: Principal,
    filter: object,
    permission: Permission,
  ): Promise<object> {
    if (actor.isAdministrator) return filter;
    const all = await this.store.items.find(filter, { tree: 1, resourceId: 1, node: 1 }).lean();
    const permitted = await this.rights.permitted(actor, all, permission);
    return { _id: { $in: permitted.map(({ _id }) => _id) } };
  }

  /** Whether the actor may restore or remove it is for its owner to say. */
  private async require(actor: Principal, id: string): Promise<ItemDoc> {
    const [item] = await this.rights.permitted(actor, [await this.arrived(id)]);
    if (!item) throw Forbidden.lacking('view', `on the item ${id}`);
    return item;
  }

  /** An item's id is known from the deletion on, a moment before its event is here. */
  private async arrived(id: string): Promise<ItemDoc> {
    const expectedBy = Math.min(timeOfId(id), Date.now()) + ON_ITS_WAY_MS;
    for (let wait = 2; ; wait = Math.min(50, wait * 2)) {
      const item = await this.store.items.findById(id).lean();
      if (item) return item;
      if (!(Date.now() < expectedBy)) throw new NotFound(`The trash has no item "${id}".`);
      await pause(wait);
    }
  }
}

function filterOf({ resourceKey, tree }: TrashSelection): TrashSelection {
  return { ...(resourceKey !== undefined && { resourceKey }), ...(tree !== undefined && { tree }) };
}

function answered(reply: FastifyReply, outcome: Settled | 'pending'): JsonObject | null {
  if (outcome === 'pending') {
    reply.status(202);
    return null;
  }
  if (outcome.revision) reply.header(REVISION_HEADER, outcome.revision);
  return outcome.restored;
}

function answerOf(item: Omit<ItemDoc, 'data'>): TrashItem {
  const { _id: id, resourceKey, resourceId, title, tree, deletedAt, deletedBy, form } = item;
  return { id, resourceKey, resourceId, title, tree, deletedAt, deletedBy, form };
}

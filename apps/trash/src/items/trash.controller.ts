import { Body, Controller, Delete, Get, Param, Post, Query, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import { Actor, AdminApi, type Grant } from '#access';
import {
  type JsonObject,
  type List,
  NotFound,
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

const ON_ITS_WAY_MS = 1000;

@AdminApi('trash')
@Controller('admin/api/trash')
export class TrashController {
  constructor(
    private readonly store: TrashStore,
    private readonly handlers: Handlers,
    private readonly project: ProjectHandler,
    private readonly removals: Removals,
  ) {}

  @Get()
  @Answers(200, 'List the trash, newest first', listSchema('trashItems', trashItem))
  async list(
    @Query({ schema: trashQuery }) query: TrashQuery,
  ): Promise<List<'trashItems', TrashItem>> {
    const { items } = this.store;
    const filter = {
      ...filterOf(query),
      ...(query.search && { title: searchRegex(query.search) }),
    };
    const found = await items
      .find(filter, { data: 0 })
      .sort('-_id')
      .skip(offsetOf(query))
      .limit(query.limit)
      .lean();
    return toList('trashItems', found.map(answerOf), await items.countDocuments(filter), query);
  }

  @Get(':id')
  @Answers(200, 'Read an item, with the form that its restore takes', trashItem)
  async find(@Param('id') id: string): Promise<TrashItem> {
    return answerOf(await this.require(id));
  }

  @Post()
  @Answers(201, 'Put a resource of the project into the trash', trashItem)
  async put(
    @Actor() actor: Grant,
    @Body({ schema: storeInTrashInput }) input: StoreInTrashInput,
  ): Promise<TrashItem> {
    return answerOf(await this.project.put(input.resourceKey, input.resource, actor.username));
  }

  @Post(':id/restore')
  @Answers(200, 'Restore an item; 202 if its owner has not answered yet', jsonObject)
  async restore(
    @Actor() actor: Grant,
    @Param('id') id: string,
    @Body({ schema: restoreForm }) form: JsonObject,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<JsonObject> {
    const item = await this.require(id);
    return (
      answered(reply, await this.handlers.of(item).settle(item, 'restore', form, actor.username)) ??
      {}
    );
  }

  @Delete(':id')
  @Answers(204, 'Remove an item for good; 202 if its owner has not answered yet')
  async remove(
    @Actor() actor: Grant,
    @Param('id') id: string,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<void> {
    const item = await this.require(id);
    answered(reply, await this.handlers.of(item).settle(item, 'remove', {}, actor.username));
  }

  @Delete()
  @Answers(
    202,
    'Empty the trash; the items leave the list as they are removed',
    z.object({ total: z.int() }),
  )
  async empty(
    @Actor() actor: Grant,
    @Query({ schema: trashSelection.strict() }) selection: TrashSelection,
  ): Promise<{ total: number }> {
    return { total: await this.removals.doom(filterOf(selection), actor.username) };
  }

  /** An item's id is known from the deletion on, a moment before its event is here. */
  private async require(id: string): Promise<ItemDoc> {
    // A UUIDv7 begins with the time at which it was made.
    const expectedBy =
      Math.min(parseInt(id.replace('-', '').slice(0, 12), 16), Date.now()) + ON_ITS_WAY_MS;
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

import { Injectable } from '@nestjs/common';
import { v7 as uuid } from 'uuid';
import { z } from 'zod';
import {
  InvalidInput,
  type JsonObject,
  Problem,
  parseInput,
  storableObject,
  text,
  title,
} from '#contracts';
import { messageOf, withinTime } from '#platform';
import { Project, type TrashHandler } from '#project';
import { type ContentType, checkFields, formType } from '#schema';
import { type ItemDoc, TrashStore } from '../store.js';
import type { Asker, Handler, Settled } from './handler.js';

export const PROJECT = 'project';

const PATIENCE_MS = 20_000;

const trashed = z.object({ resourceId: text.min(1).max(255), title, data: storableObject });

/** For resources of the project, whose own code stores, restores and removes them. */
@Injectable()
export class ProjectHandler implements Handler {
  private readonly declared: Map<string, { handler: TrashHandler; form: ContentType }>;

  constructor(
    private readonly store: TrashStore,
    project: Project,
  ) {
    const handlers = Object.entries(project.extensions.trash.handlers);
    this.declared = new Map(
      handlers.map(([key, handler]) => [key, { handler, form: formType(key, handler.form ?? {}) }]),
    );
  }

  async put(resourceKey: string, resource: JsonObject, actor: string): Promise<ItemDoc> {
    const declared = this.declared.get(resourceKey);
    if (!declared)
      throw InvalidInput.at('resourceKey', `The project has no trash handler "${resourceKey}"`);
    const item: ItemDoc = {
      _id: uuid(),
      ...parseInput(trashed, await asked(() => declared.handler.store(resource)), 'handler'),
      resourceKey,
      tree: null,
      deletedAt: new Date().toISOString(),
      deletedBy: actor,
      form: declared.form.properties.map(({ name, type, mandatory }) => ({
        name,
        type,
        mandatory,
      })),
      owner: PROJECT,
      scope: null,
      claimedUntil: null,
      doomedBy: null,
    };
    await this.store.items.create(item);
    return item;
  }

  async settle(
    item: ItemDoc,
    wish: 'restore' | 'remove',
    given: JsonObject,
    { name: actor }: Asker,
  ): Promise<Settled> {
    const { _id, resourceKey, resourceId, title } = item;
    const declared = this.declared.get(resourceKey);
    const resource = { resourceId, title, data: item.data ?? {} };
    let work = (): unknown => declared?.handler.remove?.(resource);
    if (wish === 'restore') {
      if (!declared)
        throw new Problem(
          409,
          'no-handler',
          `The project has no trash handler "${resourceKey}" any more.`,
        );
      const form = checkFields(
        declared.form,
        given,
        {},
        { title, locale: 'en', tree: '', user: actor },
      );
      work = () => declared.handler.restore(resource, form);
    }

    const { items } = this.store;
    const claim = { claimedUntil: new Date(Date.now() + 2 * PATIENCE_MS) };
    const free = { _id, $or: [{ claimedUntil: null }, { claimedUntil: { $lt: new Date() } }] };
    if ((await items.updateOne(free, claim)).matchedCount === 0) {
      throw new Problem(409, 'not-in-trash', 'The item is being restored or removed.');
    }
    await asked(work).catch(async (error: unknown) => {
      await items.updateOne({ _id }, { claimedUntil: null });
      throw error;
    });
    await items.deleteOne({ _id });
    return { restored: wish === 'restore' ? { resourceKey, resourceId } : null, revision: null };
  }
}

function asked<Result>(work: () => Result | Promise<Result>): Promise<Result> {
  return withinTime(PATIENCE_MS, work).catch((error: unknown) => {
    throw new Problem(409, 'refused-by-handler', messageOf(error));
  });
}

import { Controller } from '@nestjs/common';
import { Payload } from '@nestjs/microservices';
import { AccessModel } from '#access';
import {
  Problem,
  REQUEST_REFUSED,
  TRASH_REQUESTS_TOPIC,
  TRASH_TOPIC,
  type TrashRequest,
  parseInput,
  undeleteInput,
} from '#contracts';
import { Consumes, type EventBatch, EventLog, newEnvelope, toMessage } from '#messaging';
import { isDuplicateKey } from '#platform';
import { JobRunner } from '../jobs/job-runner.js';
import { requireMayDelete, requireMaySeeTrashed } from '../rights/branch-actions.js';
import { ContentStore } from '../store/content-store.js';
import { TreeCommands } from '../store/tree-commands.js';
import type { TreeEdit } from '../store/tree-edit.js';
import { undeleteNode } from './delete-node.js';
import { RemoveJob } from './remove-job.js';
import { OWNER, tellReleased, trashStream } from './trash-events.js';

/** Restores and removals are decided in the tree's transaction, so of two rivals exactly one wins. */
@Controller()
export class TrashRequestsConsumer {
  constructor(
    private readonly store: ContentStore,
    private readonly commands: TreeCommands,
    private readonly removals: RemoveJob,
    private readonly runner: JobRunner,
    private readonly access: AccessModel,
    private readonly log: EventLog,
  ) {}

  @Consumes({ topic: TRASH_REQUESTS_TOPIC, group: 'content' })
  async consume(@Payload() { events }: EventBatch<TrashRequest>): Promise<void> {
    for (const request of events) {
      // A refused request that comes again must not succeed once the obstacle has gone.
      if (
        request.data.owner !== OWNER ||
        (await this.store.handledRequests.findOne({ _id: request.id }))
      )
        continue;
      const { item, by, actor: name } = request.data;
      const actor = await this.access.resolve(by, name);
      try {
        await this.commands.run(item.tree ?? '', actor, (edit) => this.carryOut(edit, request));
        this.runner.wake();
      } catch (error) {
        if (!(error instanceof Problem) || error.status >= 500) throw error;
        await this.refuse(request, error);
      }
    }
  }

  private async carryOut(edit: TreeEdit, { id: requestId, data }: TrashRequest): Promise<void> {
    const node = (await edit.find(data.item.resourceId))?.node;
    if (node?.trashItem?.id !== data.item.id) {
      throw new Problem(409, 'not-in-trash', 'The item has been restored or removed meanwhile.');
    }
    if (data.wish === 'restore') {
      await undeleteNode(edit, node, { ...parseInput(undeleteInput, data.form), requestId });
    } else {
      requireMaySeeTrashed(edit, node);
      await requireMayDelete(edit, node);
      await this.removals.start(edit, node);
      tellReleased(edit, data.item.id, requestId, null);
    }
    await this.store.handledRequests.insertOne(
      { _id: requestId, at: new Date() },
      { session: edit.session },
    );
  }

  private async refuse(
    { id: requestId, data: { item } }: TrashRequest,
    problem: Problem,
  ): Promise<void> {
    await this.store.handledRequests
      .insertOne({ _id: requestId, at: new Date() })
      .catch((error) => {
        if (!isDuplicateKey(error)) throw error;
      });
    const data = { stream: trashStream(item.tree ?? ''), requestId, problem: problem.toJSON() };
    const event = {
      ...newEnvelope(OWNER, `refused:${item.id}`),
      type: REQUEST_REFUSED,
      data,
    } as const;
    await this.log.publish(TRASH_TOPIC.name, [toMessage(TRASH_TOPIC, event)]);
  }
}

import { Controller } from '@nestjs/common';
import { Payload } from '@nestjs/microservices';
import { AccessModel } from '#access';
import {
  FILE_UPLOADED,
  InvalidInput,
  MEDIA_TOPIC,
  MEDIA_TREE,
  type MediaEvent,
  type NodeAnswer,
  Problem,
  type Settlement,
  UPLOAD_SETTLED,
  type Upload,
  formatRevision,
  storedFile,
} from '#contracts';
import { Consumes, type EventBatch, EventLog, newEnvelope, toMessage } from '#messaging';
import { referenced } from '../move/move-node.js';
import { blankChild } from '../nodes/new-node.js';
import { answerOf } from '../nodes/node-answer.js';
import { viewed } from '../nodes/node-request.js';
import { saveNode } from '../nodes/save-node.js';
import { requireOn } from '../rights/on-node.js';
import { ContentStore } from '../store/content-store.js';
import { TreeCommands } from '../store/tree-commands.js';
import type { TreeEdit } from '../store/tree-edit.js';

/** Gives each uploaded file its node. An upload that comes again gets the same reply. */
@Controller()
export class UploadsConsumer {
  constructor(
    private readonly store: ContentStore,
    private readonly commands: TreeCommands,
    private readonly access: AccessModel,
    private readonly log: EventLog,
  ) {}

  @Consumes({ topic: MEDIA_TOPIC, group: 'content-uploads' })
  async consume(@Payload() { events }: EventBatch<MediaEvent>): Promise<void> {
    for (const { type, data: upload } of events) {
      if (type !== FILE_UPLOADED) continue;
      const handled = await this.store.handledRequests.findOne({ _id: upload.file.id });
      const data = handled?.reply ?? (await this.settle(upload));
      const event = {
        ...newEnvelope('content', upload.file.id),
        type: UPLOAD_SETTLED,
        data,
      } as const;
      await this.log.publish(MEDIA_TOPIC.name, [toMessage(MEDIA_TOPIC, event)]);
    }
  }

  private async settle(upload: Upload): Promise<Settlement> {
    const fileId = upload.file.id;
    const keep = async (reply: Settlement, edit?: TreeEdit): Promise<Settlement> => {
      await this.store.handledRequests.insertOne(
        { _id: fileId, at: new Date(), reply },
        { session: edit?.session },
      );
      return reply;
    };
    const actor = await this.access.resolve(upload.by, upload.actor);
    try {
      const { answer } = await this.commands.run(MEDIA_TREE, actor, async (edit) => {
        edit.isUpload = true;
        const node = await (upload.replaces ? replace(edit, upload) : create(edit, upload));
        const revision = formatRevision({ tree: MEDIA_TREE, revision: edit.tree.revision });
        return keep({ fileId, problem: null, node, revision }, edit);
      });
      return answer;
    } catch (error) {
      if (!(error instanceof Problem) || error.status >= 500) throw error;
      return keep({ fileId, problem: error.toJSON(), node: null, revision: null });
    }
  }
}

async function create(
  edit: TreeEdit,
  { nodeId, file, alt, key, ...upload }: Upload,
): Promise<NodeAnswer> {
  const locale = edit.locale(upload.locale);
  const existing = await edit.store.nodes.findOne({ _id: nodeId }, { session: edit.session });
  const held = storedFile.safeParse(
    Object.values(existing?.translations ?? {})[0]?.working.fields.file,
  );
  if (existing && upload.id !== undefined && held.data?.id !== file.id)
    throw new Problem(409, 'id-taken', `There is a node ${nodeId} already, perhaps in the trash.`);
  if (existing) return answerOf(edit, (await edit.find(nodeId))?.node ?? existing, locale);
  const parent = await referenced(edit, 'parentId', upload.parentId ?? edit.rootId);
  requireOn(edit, parent.node, 'add', [locale]);
  const blank = { ...(await blankChild(edit, parent, 'file')), _id: nodeId };
  const title = upload.title ?? (file.name.replace(/(?<=.)\.[^.]*$/, '').trim() || file.name);
  const changes = { title, key, fields: { file, ...(alt !== undefined && { alt }) } };
  return answerOf(
    edit,
    await saveNode(edit, null, blank, changes, { locale, action: 'draft' }),
    locale,
  );
}

async function replace(edit: TreeEdit, { nodeId, file }: Upload): Promise<NodeAnswer> {
  const [node, locale] = await viewed(edit, { ref: nodeId });
  if (node.type !== 'file') throw InvalidInput.at('id', 'Is a folder');
  return answerOf(
    edit,
    await saveNode(edit, node, node, { fields: { file } }, { locale, action: 'draft' }),
    locale,
  );
}

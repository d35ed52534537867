import { z } from 'zod';
import { storedFile, uploadQuery } from '../admin/media.js';
import { actorRef } from '../permissions.js';
import { problemDetails } from '../problem.js';
import { jsonObject, nodeId } from '../values.js';
import { envelope, type Topic } from './cloud-event.js';

export const FILE_UPLOADED = 'coppice.media.uploaded.v1';
export const UPLOAD_SETTLED = 'coppice.media.settled.v1';

const upload = uploadQuery.omit({ name: true }).extend({
  file: storedFile,
  /** The node to create, or the one whose file is replaced. */
  nodeId,
  replaces: z.boolean(),
  actor: z.string(),
  by: actorRef.nullable(),
});
export type Upload = z.infer<typeof upload>;

const settlement = z.object({
  fileId: z.string(),
  problem: problemDetails.nullable(),
  node: jsonObject.nullable(),
  revision: z.string().nullable(),
});
export type Settlement = z.infer<typeof settlement>;

const mediaEvent = z.discriminatedUnion('type', [
  envelope.extend({ type: z.literal(FILE_UPLOADED), data: upload }),
  envelope.extend({ type: z.literal(UPLOAD_SETTLED), data: settlement }),
]);
export type MediaEvent = z.infer<typeof mediaEvent>;

/** The media service asks for a file's node, and the content service says what came of it. */
export const MEDIA_TOPIC: Topic<MediaEvent> = {
  name: 'coppice.media',
  schema: mediaEvent,
  compacted: false,
  streamOf: () => 'media',
};

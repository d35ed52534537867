import { z } from 'zod';
import { treeKey } from '../values.js';
import { envelope, type Topic } from './cloud-event.js';

export const TREE_PROJECTED = 'coppice.tree.projected.v1';

const projectionEvent = envelope.extend({
  type: z.literal(TREE_PROJECTED),
  data: z.object({
    tree: treeKey,
    revision: z.int(),
    /** The cache tags of what changed. They travel in headers, hence the narrow alphabet. */
    tags: z.array(z.string().regex(/^[a-z0-9._-]{1,200}$/)),
  }),
});
export type ProjectionEvent = z.infer<typeof projectionEvent>;

/** Says that a change can be read. */
export const TREE_TOPIC: Topic<ProjectionEvent> = {
  name: 'coppice.tree',
  schema: projectionEvent,
  compacted: false,
  streamOf: (event) => event.data.tree,
};

/** Every delivery response carries this tag. */
export const TAG_OF_EVERYTHING = 'coppice';

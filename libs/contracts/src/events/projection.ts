import { z } from 'zod';
import { nodeId, treeKey } from '../values.js';
import { envelope, type Topic } from './cloud-event.js';

export const TREE_PROJECTED = 'coppice.tree.projected.v1';

/** Tags travel in headers, hence the narrow alphabet. */
export const cacheTag = z
  .string()
  .regex(/^[a-z0-9._-]{1,200}$/, 'Use up to 200 lower-case letters, digits, ".", "_" and "-"');

const projectionEvent = envelope.extend({
  type: z.literal(TREE_PROJECTED),
  data: z.object({
    tree: treeKey,
    revision: z.int(),
    /** Those of what changed. */
    tags: z.array(cacheTag),
    /** Whether visitors may have lost sight of something, which then must not be served stale. */
    withdraws: z.boolean().optional(),
    /** Whether it is one of the many steps of an import. */
    isBulk: z.boolean().optional(),
    /** The nodes that have changed for visitors since a revision, unless they are too many. */
    changed: z.object({ since: z.int(), nodeIds: z.array(nodeId) }).optional(),
    /** The nodes that have gained or lost a realm. */
    realmsOn: z.array(z.string()).optional(),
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

/** Stands in for the project's own tags where they are too many, so each purge by tag has it. */
export const TAG_OF_PROJECT = 'coppice.project';

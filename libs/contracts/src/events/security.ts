import { z } from 'zod';
import { realmAnswer } from '../admin/protection.js';
import { jsonObject, nodeId, treeKey } from '../values.js';
import { envelope, type Topic } from './cloud-event.js';

export const ACCESS_CHANGED = 'coppice.access.changed.v1';
export const REALM_REQUESTED = 'coppice.realm.requested.v1';
export const AUDIT_RECORDED = 'coppice.audit.recorded.v1';

/** It holds no titles or fields, since its reader may have no right to them. */
export const auditRecord = z.object({
  actor: z.string().nullable().describe('Null for someone who is not logged in'),
  address: z.string().nullable(),
  action: z.string(),
  resource: z.string(),
  resourceId: z.string().nullable(),
  tree: z.string().nullable(),
  outcome: z.enum(['done', 'refused']),
  details: jsonObject,
});
export type AuditRecord = z.infer<typeof auditRecord>;

const securityEvent = z.discriminatedUnion('type', [
  envelope.extend({
    type: z.literal(ACCESS_CHANGED),
    data: z.object({
      /** From this revision of the access model on, the change is enforced. */
      revision: z.int(),
      /** The nodes whose realms have changed. */
      realmsOn: z.array(z.object({ tree: treeKey, nodeId })),
      /** Null for housekeeping. */
      record: auditRecord.nullable(),
    }),
  }),
  envelope.extend({ type: z.literal(AUDIT_RECORDED), data: z.object({ record: auditRecord }) }),
  envelope.extend({
    type: z.literal(REALM_REQUESTED),
    data: z.object({
      realm: realmAnswer.extend({ rootId: nodeId, passwordHash: z.string().nullable() }),
      actor: z.string(),
    }),
  }),
]);
export type SecurityEvent = z.infer<typeof securityEvent>;

/** The security service's changes, what any service adds to the audit trail, and realms for imports. */
export const SECURITY_TOPIC: Topic<SecurityEvent> = {
  name: 'coppice.security',
  schema: securityEvent,
  compacted: false,
  streamOf: () => 'security',
};

import { z } from 'zod';
import { auditRecord } from '../events/security.js';
import { commaList, paging } from '../list.js';
import { moment, text } from '../values.js';

export const auditQuery = paging
  .extend({
    actor: text.max(254),
    action: commaList.describe('Any of these'),
    resource: commaList.describe('Any of these'),
    resourceId: text.max(300),
    tree: text.max(100),
    outcome: auditRecord.shape.outcome,
    from: moment,
    to: moment,
  })
  .partial({
    actor: true,
    action: true,
    resource: true,
    resourceId: true,
    tree: true,
    outcome: true,
    from: true,
    to: true,
  })
  // A filter that is passed over would give rows that look filtered.
  .strict();
export type AuditQuery = z.infer<typeof auditQuery>;

export const auditEntry = auditRecord
  .extend({ id: z.string(), time: z.string() })
  .meta({ id: 'AuditEntry' });
export type AuditEntry = z.infer<typeof auditEntry>;

import { Controller, Get, Query } from '@nestjs/common';
import { AdminApi, Needs } from '#access';
import {
  type AuditEntry,
  type AuditQuery,
  type List,
  auditEntry,
  auditQuery,
  endOf,
  listSchema,
  offsetOf,
  toList,
} from '#contracts';
import { Answers } from '#platform';
import type { AuditDoc } from '../store/documents.js';
import { SecurityStore } from '../store/security-store.js';

@AdminApi('audit')
@Controller('admin/api/audit')
export class AuditController {
  constructor(private readonly store: SecurityStore) {}

  @Get()
  @Needs('audit', 'view')
  @Answers(200, 'List who did what, newest first', listSchema('entries', auditEntry))
  async list(
    @Query({ schema: auditQuery }) query: AuditQuery,
  ): Promise<List<'entries', AuditEntry>> {
    const { actor, action, resource, resourceId, tree, outcome, from, to } = query;
    const filter = {
      ...{ actor, resourceId, tree, outcome },
      ...(action && { action: { $in: action } }),
      ...(resource && { resource: { $in: resource } }),
      time: { $gte: new Date(from ?? 0), ...(to && { $lte: new Date(endOf(to)) }) },
    };
    const { audit } = this.store;
    const found = await audit
      .find(filter, { sort: { time: -1, _id: -1 }, skip: offsetOf(query), limit: query.limit })
      .toArray();
    return toList('entries', found.map(answerOf), await audit.countDocuments(filter), query);
  }
}

function answerOf(doc: AuditDoc): AuditEntry {
  const { _id: id, actor, address, action, resource, resourceId, tree, outcome, details } = doc;
  const time = doc.time.toISOString();
  return { id, time, actor, address, action, resource, resourceId, tree, outcome, details };
}

import { Controller } from '@nestjs/common';
import { Payload } from '@nestjs/microservices';
import { recordOf } from '#audit';
import {
  type AuditRecord,
  CONTENT_TOPIC,
  type ContentEvent,
  SECURITY_TOPIC,
  type SecurityEvent,
  TREE_CHANGED,
} from '#contracts';
import { Consumes, type EventBatch } from '#messaging';
import { Config } from '#platform';
import { RemovedNodes } from '../nodes/removed-nodes.js';
import { SecurityStore } from '../store/security-store.js';

interface Entry {
  id: string;
  time: string;
  record: AuditRecord;
}

const DAY_MS = 86_400_000;

/** Writes the audit trail. An entry has the id of its event or job, so a repeat adds none. */
@Controller()
export class EventsConsumer {
  constructor(
    private readonly store: SecurityStore,
    private readonly removed: RemovedNodes,
    private readonly config: Config,
  ) {}

  @Consumes({ topic: SECURITY_TOPIC, group: 'audit' })
  ofSecurity(@Payload() { events }: EventBatch<SecurityEvent>): Promise<void> {
    return this.write(
      events.flatMap(({ id, time, data }) =>
        'record' in data && data.record ? [{ id, time, record: data.record }] : [],
      ),
    );
  }

  @Consumes({ topic: CONTENT_TOPIC, group: 'security', givesWay: true })
  async ofContent(@Payload() { events }: EventBatch<ContentEvent>): Promise<void> {
    await this.write(events.map(entryOf));
    await this.removed.forget(events);
  }

  private async write(entries: Entry[]): Promise<void> {
    const keptMs = this.config.env.COPPICE_AUDIT_DAYS * DAY_MS;
    const firstOfEach = new Map(entries.toReversed().map((entry) => [entry.id, entry]));
    const writes = [...firstOfEach.values()].map(({ id: _id, time, record }) => {
      const times = { time: new Date(time), expiresAt: new Date(Date.parse(time) + keptMs) };
      const update = { $setOnInsert: { ...record, ...times } };
      return { updateOne: { filter: { _id }, update, upsert: true } };
    });
    if (writes.length > 0) await this.store.audit.bulkWrite(writes, { ordered: false });
  }
}

/** A job is one entry, however many nodes it changes. */
function entryOf({ id, time, type, data }: ContentEvent): Entry {
  const { actor, action, tree, revision, job } = data;
  if (job) {
    const record = recordOf({ actor, tree, resource: 'job', action: job.kind, resourceId: job.id });
    return { id: job.id, time, record };
  }
  const about =
    type === TREE_CHANGED
      ? { resource: 'tree', resourceId: tree }
      : { resource: 'node', resourceId: data.node.id };
  const details = { revision, ...('locale' in data && data.locale && { locale: data.locale }) };
  return { id, time, record: recordOf({ actor, action, tree, details, ...about }) };
}

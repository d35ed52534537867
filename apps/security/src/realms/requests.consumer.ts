import { Controller } from '@nestjs/common';
import { Payload } from '@nestjs/microservices';
import { REALM_REQUESTED, SECURITY_TOPIC, type SecurityEvent } from '#contracts';
import { Consumes, type EventBatch } from '#messaging';
import { Directory } from '../directory/directory.js';

/** Realms for nodes that an import is about to create. The content service has checked the rights. */
@Controller()
export class RealmRequestsConsumer {
  constructor(private readonly directory: Directory) {}

  @Consumes({ topic: SECURITY_TOPIC, group: 'realm-requests' })
  async consume(@Payload() { events }: EventBatch<SecurityEvent>): Promise<void> {
    for (const { type, data } of events) {
      if (type !== REALM_REQUESTED) continue;
      const { realm, actor } = data;
      const { id, tree, name, nodeId } = realm;
      await this.directory.change({ name: actor, address: null }, async (change) => {
        const action = change.before.realmsById.has(id) ? 'update' : 'create';
        await change.set('realm', id, realm);
        change.deed = {
          resource: 'realm',
          action,
          resourceId: id,
          tree,
          details: { name, nodeId },
        };
      });
    }
  }
}

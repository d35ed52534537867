import { Injectable, type OnModuleInit } from '@nestjs/common';
import { Principal } from '#access';
import { CONTENT_TOPIC, type ContentEvent } from '#contracts';
import { type EventBatch, EventServer } from '#messaging';
import { Lifetime, isOutage, messageOf, pause, withinTime } from '#platform';
import { Project, type Subscriber } from '#project';
import { ContentStore } from '../store/content-store.js';
import { ProjectMail } from './project-mail.js';
import { ProjectNodes } from './project-nodes.js';

const PAUSES_MS = [200, 1000];
const PATIENCE_MS = 20_000;

/** Each of the project's subscribers is a consumer group, so that none holds up another. */
@Injectable()
export class Subscribers implements OnModuleInit {
  constructor(
    private readonly project: Project,
    private readonly server: EventServer,
    private readonly store: ContentStore,
    private readonly nodes: ProjectNodes,
    private readonly mail: ProjectMail,
    private readonly lifetime: Lifetime,
  ) {}

  async onModuleInit(): Promise<void> {
    for (const [name, subscriber] of Object.entries(this.project.extensions.subscribers)) {
      const since = await this.firstSeen(name);
      const { actions, trees } = subscriber;
      const wants = ({ time, data }: ContentEvent): boolean =>
        time >= since &&
        (actions ? actions.includes(data.action) : data.action !== 'republish') &&
        (trees?.includes(data.tree) ?? true);
      this.server.subscribe(
        { topic: CONTENT_TOPIC, group: `subscriber-${name}` },
        async (batch: EventBatch<ContentEvent>) => {
          for (const event of batch.events.filter(wants)) {
            const failure = await this.deliver(name, subscriber, event);
            if (failure !== null) await batch.park(event, failure);
          }
        },
      );
    }
  }

  /** A new subscriber must not act on all that happened before it. */
  private async firstSeen(_id: string): Promise<string> {
    const since = new Date().toISOString();
    const stored = await this.store.subscribers.findOneAndUpdate(
      { _id },
      { $setOnInsert: { since } },
      { upsert: true },
    );
    return stored?.since ?? since;
  }

  /** Why it failed each time, or null. An outage of ours is not held against it. */
  private async deliver(
    name: string,
    subscriber: Subscriber,
    event: ContentEvent,
  ): Promise<string | null> {
    const context = {
      mail: this.mail.send,
      nodes: this.nodes.as(() => Principal.trusted(`subscriber:${name}`)),
    };
    for (let attempt = 0; ; attempt++) {
      try {
        await withinTime(PATIENCE_MS, () => subscriber.handle(structuredClone(event), context));
        return null;
      } catch (error) {
        if (isOutage(error) || this.lifetime.signal.aborted) throw error;
        const pauseMs = PAUSES_MS[attempt];
        if (pauseMs === undefined) return messageOf(error);
        await pause(pauseMs, this.lifetime.signal);
      }
    }
  }
}

import { Injectable, Module } from '@nestjs/common';
import { RouteConfig } from '@nestjs/platform-fastify';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { RateLimiterMemory } from 'rate-limiter-flexible';
import { actorIfAny } from '#access';
import { AUDIT_RECORDED, type AuditRecord, SECURITY_TOPIC } from '#contracts';
import { EventLog, type Message, MessagingModule, newEnvelope, toMessage } from '#messaging';
import { Config, Lifetime, Logger, type Repeating, problemSentBy } from '#platform';

type Deed = Pick<AuditRecord, 'resource' | 'action'>;

const MAX_WAITING = 10_000;

/** For a route whose work leaves no event of its own. */
export function Audited(resource: string, action: string): MethodDecorator {
  return RouteConfig({ audited: { resource, action } });
}

/** For a route that records its refusals itself, with more to say of them. */
export function AuditsItself(): MethodDecorator {
  return RouteConfig({ ownAudit: true });
}

export function recordOf(given: Deed & Partial<AuditRecord>): AuditRecord {
  const nothing = { actor: null, address: null, resourceId: null, tree: null, details: {} };
  return { ...nothing, outcome: 'done', ...given };
}

/** Tells the audit trail of refusals, and of what is done outside any transaction. */
@Injectable()
export class Auditor {
  private readonly waiting: Message[] = [];
  private readonly loop: Repeating;
  /** Refusals cost their sender nothing, and must not fill the disk. */
  private readonly refusals = new RateLimiterMemory({ points: 600, duration: 60 });

  constructor(
    private readonly log: EventLog,
    private readonly config: Config,
    private readonly logger: Logger,
    lifetime: Lifetime,
  ) {
    this.loop = lifetime.repeat('Sending audit records', 3600_000, () => this.send());
    lifetime.onEnd(() => this.send());
  }

  record(record: AuditRecord): void {
    const event = {
      ...newEnvelope('audit', 'audit'),
      type: AUDIT_RECORDED,
      data: { record },
    } as const;
    if (this.waiting.length < MAX_WAITING) this.waiting.push(toMessage(SECURITY_TOPIC, event));
    else this.logger.warn('The event log is away, and an audit record is only logged', record);
    this.loop.wake();
  }

  refuse(record: AuditRecord): void {
    this.refusals.consume(record.address ?? '').then(
      () => this.record({ ...record, outcome: 'refused' }),
      () => undefined,
    );
  }

  watch(fastify: FastifyInstance): void {
    // Per route, so that delivery pays nothing for it.
    fastify.addHook('onRoute', (route) => {
      if (!route.url.startsWith('/admin/api/')) return;
      route.onResponse = (request, reply, done) => {
        this.note(request, reply);
        done();
      };
    });
  }

  private note(request: FastifyRequest, reply: FastifyReply): void {
    const { audited, ownAudit } = request.routeOptions.config as {
      audited?: Deed;
      ownAudit?: true;
    };
    const { statusCode: status } = reply;
    // That is how the admin learns that it must show its login.
    const asksWhoItIs = request.method === 'GET' && request.url === '/admin/api/me';
    const refused = (status === 401 || status === 403) && !ownAudit && !asksWhoItIs;
    if (!refused && !(audited && status < 300)) return;

    const params = request.params as Record<string, string | undefined>;
    const cut = (text: string | undefined): string | null =>
      text?.slice(0, 300).toWellFormed() ?? null;
    const who = {
      actor: actorIfAny(request)?.name ?? null,
      address: this.config.addressOf(request.raw),
      resourceId: cut(params.id ?? params.nodeId ?? params.name),
      tree: cut(params.tree),
    };
    if (audited && !refused) return this.record(recordOf({ ...who, ...audited }));
    const action = `${request.method} ${request.routeOptions.url}`;
    const details = { status, reason: cut(problemSentBy(reply)?.message) };
    this.refuse(recordOf({ ...who, resource: 'request', action, details }));
  }

  private async send(): Promise<void> {
    while (this.waiting.length > 0) {
      const batch = this.waiting.splice(0, 500);
      await this.log.publish(SECURITY_TOPIC.name, batch).catch((error: unknown) => {
        this.waiting.unshift(...batch);
        throw error;
      });
    }
  }
}

@Module({ imports: [MessagingModule], providers: [Auditor], exports: [Auditor] })
export class AuditModule {}

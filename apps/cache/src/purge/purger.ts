import { Injectable } from '@nestjs/common';
import { Logger, messageOf, metrics, pause } from '#platform';
import { Outbound } from '../outbound/outbound.js';
import { CONFIGURED, type Target } from '../store.js';
import { type Batch, KINDS, rateOf } from '../targets/kinds.js';
import { Targets } from '../targets/targets.js';
import { batchesOf } from './batches.js';
import { Pace } from './pace.js';
import { Pending } from './pending.js';

/** Says when to try again: after `waitMs`, or else with a backoff up to `maxBackoffMs`. */
export class NotYet extends Error {
  constructor(
    message: string,
    readonly when: { waitMs?: number; maxBackoffMs?: number },
  ) {
    super(message);
  }
}

/** A shorter wait is sat out. Before a longer one, more may come that the same request can take. */
const SHORT_WAIT_MS = 250;

/** Sends a target what waits for it. */
@Injectable()
export class Purger {
  constructor(
    private readonly targets: Targets,
    private readonly pending: Pending,
    private readonly pace: Pace,
    private readonly outbound: Outbound,
    private readonly logger: Logger,
  ) {}

  async drain(targetId: string): Promise<void> {
    const [target, purge] = await Promise.all([
      this.targets.find(targetId),
      this.pending.take(targetId),
    ]);
    if (!target) return this.pending.done(targetId);
    const batches = batchesOf(purge, KINDS[target.kind]);
    // Where wider tags stand in, all stay until the end, so that a retry widens them alike.
    const isWidened = batches.flatMap(({ tags }) => tags).length < purge.tags.length;
    for (const batch of batches) {
      await this.send(target, { ...batch, isSoft: target.soft === true && !purge.isHard });
      if (batches.length > 1 && !isWidened)
        await this.pending.strikeOff(targetId, [...batch.tags, ...batch.urls]);
    }
    await this.pending.done(targetId);
    if (batches.length > 0) await pause(KINDS[target.kind].windowMs);
  }

  async send(target: Target, batch: Batch): Promise<void> {
    await this.takeTurn(target, batch);
    const kind = KINDS[target.kind];
    const { timeoutMs, maxBackoffMs } = kind;
    const call = {
      ...kind.call(target, batch),
      url: target.url,
      timeoutMs,
      isTrusted: CONFIGURED.test(target._id),
    };
    const { reason, waitMs } = await this.outbound.send(call).then(
      ({ status, text, retryAfterMs }) => ({
        reason:
          status >= 300
            ? `It answered ${status}`
            : kind.refuses?.(text)
              ? 'It answered with success: false'
              : null,
        waitMs: retryAfterMs,
      }),
      (error: unknown) => ({ reason: messageOf(error), waitMs: undefined }),
    );
    if (reason && reason !== target.lastError)
      this.logger.warn(`Cannot purge ${new URL(target.url).host}: ${reason}`);
    metrics.purges.inc({ outcome: reason ? 'failed' : 'done' });
    await this.targets.note(target, reason);
    if (reason) throw new NotYet(reason, { waitMs: waitMs || undefined, maxBackoffMs });
  }

  private async takeTurn(target: Target, { tags }: Batch): Promise<void> {
    const rate = rateOf(target);
    for (let waitMs; rate && (waitMs = await this.pace.wait(target._id, rate, tags.length));) {
      if (waitMs > SHORT_WAIT_MS) throw new NotYet('Its rate is used up', { waitMs });
      await pause(waitMs);
    }
  }
}

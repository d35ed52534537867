import { EventEmitter } from 'node:events';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import { type Revision, Unavailable } from '#contracts';
import { Config, Lifetime, Logger, isOutage, openRedis } from '#platform';
import { ADVANCED_CHANNEL } from '#read-model';
import { Freshness, type Probe } from './freshness.js';

const PATIENCE_MS = 5000;
const LOOK_AGAIN_MS = 100;

/** Lets a writer read its own write. */
@Injectable()
export class Revisions implements OnModuleInit {
  private readonly advanced = new EventEmitter().setMaxListeners(0);

  constructor(
    private readonly freshness: Freshness,
    private readonly config: Config,
    private readonly lifetime: Lifetime,
    private readonly logger: Logger,
  ) {}

  async onModuleInit(): Promise<void> {
    const subscriber = await openRedis(this.config, this.lifetime, this.logger);
    const subscribe = (): void =>
      void subscriber.subscribe(ADVANCED_CHANNEL).catch(() => undefined);
    subscriber.on('ready', subscribe);
    subscriber.on('message', (_, tree: string) => this.advanced.emit(`tree ${tree}`));
    subscribe();
  }

  /** Reads once the revision has arrived, and waits out a short outage too. */
  async after<Result>(
    { tree, revision }: Revision,
    read: (probe: Probe) => Promise<Result>,
  ): Promise<Result> {
    const deadline = performance.now() + PATIENCE_MS;
    for (;;) {
      // Listening comes before looking, so that no notice falls between the two.
      let wake = (): void => undefined;
      const woken = new Promise<void>((resolve) => (wake = resolve));
      const timer = setTimeout(wake, LOOK_AGAIN_MS);
      this.advanced.on(`tree ${tree}`, wake);
      try {
        const probe = await this.freshness.probe(tree);
        if (probe.state && probe.state.revision >= revision) return await read(probe);
        await woken;
      } catch (error) {
        if (!isOutage(error)) throw error;
        await woken;
      } finally {
        clearTimeout(timer);
        this.advanced.off(`tree ${tree}`, wake);
      }
      if (performance.now() > deadline) {
        throw new Unavailable(`The revision has not arrived within ${PATIENCE_MS / 1000} seconds.`);
      }
    }
  }
}

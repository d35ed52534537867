import { readConfig } from '#platform';
import { hostServices } from './host-services.js';
import type { Address } from './run.commands.js';
import type { ServiceName } from './service-names.js';
import { Shutdown } from './shutdown.js';

/** What a service tells the `cluster` command that has started it. */
export interface Started {
  url: string;
  notices: string[];
}

export async function serve(name: ServiceName, address: Address): Promise<void> {
  const shutdown = new Shutdown();
  // A service ends with the command that started it, even if that was killed.
  process.on('disconnect', () => shutdown.exit());
  if (process.send && !process.connected) return;

  await shutdown.guard(async () => {
    const host = await hostServices([name], readConfig(process.env, false), address);
    shutdown.add(() => host.close());
    const { url, notices } = host;
    if (process.send) process.send({ url, notices } satisfies Started, () => undefined);
    else console.log([`The ${name} service listens on ${url}`, ...notices].join('\n'));
  });
}

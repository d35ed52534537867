import { resolve } from 'node:path';
import { readConfig } from '#platform';
import { loadProject } from '#project';
import { hostServices } from './host-services.js';
import type { ServeOptions } from './run.commands.js';
import type { ServiceName } from './service-names.js';
import { Shutdown } from './shutdown.js';

/** What a service tells the `cluster` command that has started it. */
export interface Started {
  url: string;
  notices: string[];
}

export async function serve(name: ServiceName, options: ServeOptions): Promise<void> {
  const shutdown = new Shutdown();
  // A service ends with the command that started it, even if that was killed.
  process.on('disconnect', () => shutdown.exit());
  if (process.send && !process.connected) return;

  await shutdown.guard(async () => {
    const config = readConfig(process.env, false);
    const host = await hostServices(
      [name],
      config,
      await loadProject(resolve(options.project)),
      options,
    );
    shutdown.add(() => host.close());
    const { url, notices } = host;
    if (process.send) process.send({ url, notices } satisfies Started, () => undefined);
    else console.log([`The ${name} service listens on ${url}`, ...notices].join('\n'));
  });
}

import { resolve } from 'node:path';
import { readConfig, requireRealSecrets } from '#platform';
import { loadProject } from '#project';
import { hostServices } from './host-services.js';
import type { ServeOptions } from './run.commands.js';
import type { ServiceName } from './service-names.js';
import { Shutdown } from './shutdown.js';

/** What a service tells the `cluster` command that has started it. */
export type Report = { url: string } | { notice: string };

function report(message: Report, otherwise: string): void {
  if (process.send) process.send(message, () => undefined);
  else console.log(otherwise);
}

export async function serve(name: ServiceName, options: ServeOptions): Promise<void> {
  const shutdown = new Shutdown();
  // A service ends with the command that started it, even if that was killed.
  process.on('disconnect', () => shutdown.exit());
  if (process.send && !process.connected) return;

  await shutdown.guard(async () => {
    const config = readConfig(process.env, false);
    // `coppice cluster` makes up the secrets that it is not given, and checks the others itself.
    if (!process.env.COPPICE_LOCAL_CLUSTER) requireRealSecrets(config, name === 'security');
    const project = await loadProject(resolve(options.project));
    const host = await hostServices([name], config, project, options, (notice) =>
      report({ notice }, notice),
    );
    shutdown.add(() => host.close());
    report({ url: host.url }, `The ${name} service listens on ${host.url}`);
  });
}

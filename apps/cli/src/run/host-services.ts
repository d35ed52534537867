import 'reflect-metadata';
import type { Type } from '@nestjs/common';
import { AccessModule } from '#access';
import { type Config, Health, type RunningHost, describeApi, startHost } from '#platform';
import type { Address } from './run.commands.js';
import { SERVICE_NAMES, type ServiceName } from './service-names.js';

const modules: Record<ServiceName, () => Promise<Type>> = {
  security: async () => (await import('../../../security/src/index.js')).SecurityModule,
  content: async () => (await import('../../../content/src/index.js')).ContentModule,
  tree: async () => (await import('../../../tree/src/index.js')).TreeModule,
  cache: async () => (await import('../../../cache/src/index.js')).CacheModule,
  gateway: async () => (await import('../../../gateway/src/index.js')).GatewayModule,
};

const CONSUMERS: readonly ServiceName[] = ['tree', 'cache'];

export function loadServices(names: readonly ServiceName[]): Promise<Type[]> {
  return Promise.all(names.map((name) => modules[name]()));
}

/** Puts services behind one HTTP server. `whenSetUp` fails the readiness check until it passes. */
export async function hostServices(
  names: readonly ServiceName[],
  config: Config,
  address: Address,
  whenSetUp?: () => void,
): Promise<RunningHost> {
  return startHost({
    ...address,
    name: config.embedded ? 'embedded' : names.join(),
    // The guard is added here, so that no service can forget it.
    modules: [AccessModule, ...(await loadServices(names))],
    config,
    async prepare(app) {
      if (whenSetUp) app.get(Health).add('project', whenSetUp);
      if (names.some((name) => CONSUMERS.includes(name))) {
        const { EventServer } = await import('#messaging');
        app.connectMicroservice({ strategy: app.get(EventServer) });
      }
      if (names.includes('gateway')) {
        const { prepareGateway } = await import('../../../gateway/src/index.js');
        await prepareGateway(app, async () => describeApi(await loadServices(SERVICE_NAMES)));
      }
    },
  });
}

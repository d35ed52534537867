import 'reflect-metadata';
import type { DynamicModule, Type } from '@nestjs/common';
import { AccessModule } from '#access';
import { IdempotencyModule, documentKeys } from '#idempotency';
import { type Config, Notices, type RunningHost, describeApi, startHost } from '#platform';
import type { Project } from '#project';
import { projectModule } from './project-module.js';
import type { Address } from './run.commands.js';
import { SERVICE_NAMES, type ServiceName } from './service-names.js';

const modules: Record<ServiceName, () => Promise<Type>> = {
  security: async () => (await import('../../../security/src/index.js')).SecurityModule,
  content: async () => (await import('../../../content/src/index.js')).ContentModule,
  tree: async () => (await import('../../../tree/src/index.js')).TreeModule,
  trash: async () => (await import('../../../trash/src/index.js')).TrashModule,
  cache: async () => (await import('../../../cache/src/index.js')).CacheModule,
  search: async () => (await import('../../../search/src/index.js')).SearchModule,
  media: async () => (await import('../../../media/src/index.js')).MediaModule,
  gateway: async () => (await import('../../../gateway/src/index.js')).GatewayModule,
};

async function loadServices(
  names: readonly ServiceName[],
  project: Project,
): Promise<(Type | DynamicModule)[]> {
  // The guard is added here, so that no service can forget it.
  return [
    AccessModule,
    projectModule(project),
    ...(await Promise.all(names.map((name) => modules[name]()))),
  ];
}

/** Puts services behind one HTTP server. */
export async function hostServices(
  names: readonly ServiceName[],
  config: Config,
  project: Project,
  address: Address,
  onNotice: (line: string) => void,
): Promise<RunningHost> {
  // The gateway alone has no event log, and no admin route of its own.
  const audit = names.some((name) => name !== 'gateway') ? await import('#audit') : undefined;
  const stores = names.some((name) => name !== 'gateway' && name !== 'tree');

  return startHost({
    ...address,
    name: config.embedded ? 'embedded' : names.join(),
    modules: [
      ...(audit ? [audit.AuditModule] : []),
      ...(stores ? [IdempotencyModule] : []),
      ...(await loadServices(names, project)),
    ],
    config,
    notices: new Notices(onNotice),
    async prepare(app) {
      if (audit) {
        app.get(audit.Auditor).watch(app.getHttpAdapter().getInstance());
        const { EventServer } = await import('#messaging');
        app.connectMicroservice({ strategy: app.get(EventServer) });
      }
      if (names.includes('gateway')) {
        const { prepareGateway } = await import('../../../gateway/src/index.js');
        await prepareGateway(app, async () =>
          documentKeys(await describeApi(await loadServices(SERVICE_NAMES, project))),
        );
      }
    },
  });
}

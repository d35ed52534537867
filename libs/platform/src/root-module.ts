import type { DynamicModule, Type } from '@nestjs/common';
import { Config } from './config.js';
import { HealthController } from './health/health.controller.js';
import { Health } from './health/health.js';
import { Load } from './http/load.js';
import { Lifetime } from './lifetime.js';
import { Logger } from './logger.js';
import { Notices } from './notices.js';

export type Modules = (Type | DynamicModule)[];

class Root {}

/** Holds services' modules, and gives them all the objects that a process has one of. */
export function rootModule(modules: Modules, instances: object[]): DynamicModule {
  const providers = [Config, Health, Lifetime, Load, Logger, Notices].map((type) => ({
    provide: type,
    useValue: instances.find((instance) => instance instanceof type) ?? null,
  }));
  const controllers = [HealthController];
  return {
    module: Root,
    global: true,
    imports: modules,
    controllers,
    providers,
    exports: providers,
  };
}

import type { DynamicModule } from '@nestjs/common';
import { Project } from '#project';

class ProjectModule {}

export function projectModule(project: Project): DynamicModule {
  const providers = [{ provide: Project, useValue: project }];
  return { module: ProjectModule, global: true, providers, exports: providers };
}

import { Module } from '@nestjs/common';
import { EventLog, MessagingModule } from '#messaging';
import { JobsModule, Mongo, MongoModule } from '#platform';
import { ImportJob } from './imports/import-job.js';
import { ImportsController } from './imports/imports.controller.js';
import { Uploads } from './imports/uploads.js';
import { JobRunner } from './jobs/job-runner.js';
import { JobsController } from './jobs/jobs.controller.js';
import { MoveController } from './move/move.controller.js';
import { NodesController } from './nodes/nodes.controller.js';
import { RepublishJob } from './republish/republish-job.js';
import { RepublishController } from './republish/republish.controller.js';
import { ContentStore } from './store/content-store.js';
import { TreeCommands } from './store/tree-commands.js';
import { TreesController } from './trees/trees.controller.js';
import { Trees } from './trees/trees.js';
import { WorkflowController } from './workflow/workflow.controller.js';

@Module({
  imports: [MongoModule, MessagingModule, JobsModule],
  controllers: [
    TreesController,
    NodesController,
    MoveController,
    WorkflowController,
    ImportsController,
    JobsController,
    RepublishController,
  ],
  providers: [
    {
      provide: ContentStore,
      useFactory: (mongo: Mongo, log: EventLog) => ContentStore.open(mongo, log),
      inject: [Mongo, EventLog],
    },
    TreeCommands,
    Trees,
    JobRunner,
    Uploads,
    ImportJob,
    RepublishJob,
  ],
})
export class ContentModule {}

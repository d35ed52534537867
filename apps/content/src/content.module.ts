import { Module } from '@nestjs/common';
import { BackupPart, backupController } from '#backup';
import { EventLog, MessagingModule } from '#messaging';
import { JobsModule, Mailer, Mongo, MongoModule, RedisModule } from '#platform';
import { figuresController } from '#status';
import { BulkController } from './bulk/bulk.controller.js';
import { CopyJob } from './copy/copy-job.js';
import { CopyController } from './copy/copy.controller.js';
import { ImportJob } from './imports/import-job.js';
import { ImportsController } from './imports/imports.controller.js';
import { JobFiles } from './jobs/job-files.js';
import { JobRunner } from './jobs/job-runner.js';
import { JobsController } from './jobs/jobs.controller.js';
import { UploadsConsumer } from './media/uploads.consumer.js';
import { MoveController } from './move/move.controller.js';
import { NodeCommands } from './nodes/node-request.js';
import { NodeController, NodesController } from './nodes/nodes.controller.js';
import { ProjectMail } from './project/project-mail.js';
import { ProjectNodes } from './project/project-nodes.js';
import { ProjectTrees } from './project/project-trees.js';
import { ProjectController } from './project/project.controller.js';
import { Subscribers } from './project/subscribers.js';
import { TaskJob } from './project/task-job.js';
import { RedirectsController } from './redirects/redirects.controller.js';
import { UsagesController } from './references/usages.controller.js';
import { RepublishJob } from './republish/republish-job.js';
import { RepublishController } from './republish/republish.controller.js';
import { ScheduleController } from './schedule/schedule.controller.js';
import { Scheduler } from './schedule/scheduler.js';
import { SettingsController } from './settings/settings.controller.js';
import { ContentStore } from './store/content-store.js';
import { TreeCommands } from './store/tree-commands.js';
import { TranslationsController } from './translations/translations.controller.js';
import { DeleteController } from './trash/delete.controller.js';
import { RemoveJob } from './trash/remove-job.js';
import { TrashRequestsConsumer } from './trash/requests.consumer.js';
import { ProjectionController } from './status/projection.controller.js';
import { VerifyController } from './status/verify.controller.js';
import { OverviewController } from './trees/overview.controller.js';
import { TreesController } from './trees/trees.controller.js';
import { Trees } from './trees/trees.js';
import { VersionsController } from './versions/versions.controller.js';
import { VisitsCollector } from './visits/collector.js';
import { VisitsController } from './visits/visits.controller.js';
import { WorkflowController } from './workflow/workflow.controller.js';
import { ClearController } from './backup/clear.controller.js';
import { ContentPart } from './backup/content-part.js';
import { ExportsController } from './exports/exports.controller.js';
import { RealmRequests } from './imports/bundles/realm-requests.js';

@Module({
  imports: [MongoModule, RedisModule, MessagingModule, JobsModule],
  controllers: [
    figuresController('content'),
    backupController('content'),
    ClearController,
    ExportsController,
    TreesController,
    OverviewController,
    ProjectionController,
    VerifyController,
    NodesController,
    NodeController,
    MoveController,
    CopyController,
    DeleteController,
    WorkflowController,
    ScheduleController,
    BulkController,
    UsagesController,
    TranslationsController,
    VersionsController,
    SettingsController,
    RedirectsController,
    ProjectController,
    ImportsController,
    JobsController,
    RepublishController,
    VisitsController,
    TrashRequestsConsumer,
    UploadsConsumer,
  ],
  providers: [
    {
      provide: ContentStore,
      useFactory: (mongo: Mongo, log: EventLog) => ContentStore.open(mongo, log),
      inject: [Mongo, EventLog],
    },
    TreeCommands,
    NodeCommands,
    Trees,
    Scheduler,
    JobRunner,
    JobFiles,
    ImportJob,
    CopyJob,
    RemoveJob,
    RepublishJob,
    TaskJob,
    ProjectNodes,
    ProjectTrees,
    Subscribers,
    VisitsCollector,
    Mailer,
    ProjectMail,
    RealmRequests,
    ContentPart,
    { provide: BackupPart, useExisting: ContentPart },
  ],
})
export class ContentModule {}

import { Module } from '@nestjs/common';
import { DeliveryModule } from '#delivery';
import { JobsModule, Mailer, RedisModule } from '#platform';
import { figuresController } from '#status';
import { LivePreviewController } from './admin/live-preview.controller.js';
import { ServicesController } from './admin/services.controller.js';
import { AudiencesController } from './audiences/audiences.controller.js';
import { PagesController } from './pages/pages.controller.js';
import { PreviewController } from './pages/preview.controller.js';
import { OwnRequests } from './routes/own-requests.js';
import { Pdfs } from './routes/pdf.js';
import { Routes } from './routes/routes.js';
import { SlowRoutes } from './routes/slow-routes.js';
import { SiteController } from './site/site.controller.js';
import { Site } from './site/site.js';
import { Theme } from './site/theme.js';
import { SitemapsController } from './sitemaps/sitemaps.controller.js';
import { TreesController } from './trees/trees.controller.js';

@Module({
  imports: [DeliveryModule, RedisModule, JobsModule],
  controllers: [
    figuresController('gateway'),
    TreesController,
    PreviewController,
    SitemapsController,
    PagesController,
    AudiencesController,
    LivePreviewController,
    ServicesController,
    SiteController,
  ],
  providers: [Mailer, OwnRequests, Pdfs, Routes, Site, SlowRoutes, Theme],
})
export class GatewayModule {}

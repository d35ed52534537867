import { Module } from '@nestjs/common';
import { DeliveryModule } from '#delivery';
import { PagesController } from './pages/pages.controller.js';
import { PreviewController } from './pages/preview.controller.js';
import { SitemapsController } from './sitemaps/sitemaps.controller.js';
import { TreesController } from './trees/trees.controller.js';

@Module({
  imports: [DeliveryModule],
  controllers: [TreesController, PreviewController, SitemapsController, PagesController],
})
export class GatewayModule {}

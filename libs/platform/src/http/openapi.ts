import { NestFactory } from '@nestjs/core';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { DocumentBuilder, type OpenAPIObject, SwaggerModule } from '@nestjs/swagger';
import { type Modules, rootModule } from '../root-module.js';

/** Describes modules without starting them, so a gateway can document services that run apart. */
export async function describeApi(modules: Modules): Promise<OpenAPIObject> {
  const app = await NestFactory.create(rootModule(modules, []), new FastifyAdapter(), {
    preview: true,
    abortOnError: false,
  });
  const outline = new DocumentBuilder().setTitle('Coppice').setVersion('1').addBearerAuth().build();
  return SwaggerModule.createDocument(app, outline);
}

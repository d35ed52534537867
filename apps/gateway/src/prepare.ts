import cors from '@fastify/cors';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import { type OpenAPIObject, SwaggerModule } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { Redis } from 'ioredis';
import { MemoryCache } from '#delivery';
import { Config } from '#platform';
import { Project } from '#project';
import { Traffic } from '#read-model';
import { serveAdmin } from './admin/serve-admin.js';
import { forwardToServices } from './forwarding/forward.js';

/** A browser sends no cookies with these, so any origin may read delivery. The admin API has no CORS. */
const OPEN_TO_ALL = {
  origin: '*',
  methods: ['GET', 'HEAD'],
  exposedHeaders: ['etag', 'link', 'www-authenticate'],
  maxAge: 86_400,
};

/** What the gateway adds to its HTTP server beside its controllers. */
export async function prepareGateway(
  app: NestFastifyApplication,
  describeApi: () => Promise<OpenAPIObject>,
): Promise<void> {
  const fastify = app.getHttpAdapter().getInstance();
  const traffic = new Traffic(app.get(Redis));
  fastify.server.on('request', ({ url }) => url?.startsWith('/admin/') || traffic.note());
  app.get(MemoryCache).serveHits(fastify);
  await fastify.register(cors, {
    delegator: (request: FastifyRequest) =>
      Promise.resolve(
        /^\/(api\/|media\/|openapi\.json)/.test(request.url) ? OPEN_TO_ALL : { origin: false },
      ),
  });

  await serveAdmin(fastify, app.get(Project));
  const config = app.get(Config);
  if (!config.embedded) await forwardToServices(fastify, config);

  // Made on the first request, since it loads every service's code.
  let document: Promise<OpenAPIObject> | undefined;
  SwaggerModule.setup('docs', app, () => ({}) as OpenAPIObject, {
    raw: ['json'],
    jsonDocumentUrl: 'openapi.json',
    customSiteTitle: 'Coppice API',
    swaggerOptions: { validatorUrl: null },
    patchDocumentOnRequest: () => (document ??= describeApi()),
  });
}

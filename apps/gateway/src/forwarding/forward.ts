import type { IncomingMessage } from 'node:http';
import proxy from '@fastify/http-proxy';
import type { FastifyInstance, FastifyReply } from 'fastify';
import { MEDIA_ROUTES, Unavailable } from '#contracts';
import { type Config, sendProblem } from '#platform';
import { letSendersFinish } from './early-answers.js';

const owners = {
  COPPICE_CONTENT_URL: [
    'trees',
    'types',
    'collections',
    'settings',
    'settings-types',
    'redirects',
    'tasks',
    'jobs',
    'republish',
    'projection',
    'backup/content',
    'status/content',
  ],
  COPPICE_TRASH_URL: ['trash', 'backup/trash'],
  COPPICE_TREE_URL: ['rebuilds', 'dead-letters', 'status/tree'],
  COPPICE_SECURITY_URL: [
    'login',
    'logout',
    'password-resets',
    'me',
    'users',
    'groups',
    'roles',
    'security-contexts',
    'tokens',
    'permissions',
    'realms',
    'preview-links',
    'audit',
    'backup/security',
    'access-model',
  ],
  COPPICE_CACHE_URL: ['cache-targets', 'cache-purges', 'webhooks', 'backup/cache', 'status/cache'],
  COPPICE_SEARCH_URL: ['search', 'search-index'],
  COPPICE_MEDIA_URL: ['media', 'backup/media'],
} as const;

export const SERVICE_URLS = Object.keys(owners) as (keyof typeof owners)[];

interface Route {
  setting: keyof typeof owners;
  prefix: string;
  routes: string[];
  httpMethods?: string[];
}

const httpMethods = ['GET', 'HEAD'];

const forwarded: Route[] = [
  ...SERVICE_URLS.flatMap((setting) =>
    owners[setting].map((resource) => ({
      setting,
      prefix: `/admin/api/${resource}`,
      routes: ['/', '/*'],
    })),
  ),
  { setting: 'COPPICE_CACHE_URL', prefix: '/_admin_webhook', routes: ['/'], httpMethods: ['POST'] },
  {
    setting: 'COPPICE_SECURITY_URL',
    prefix: '/_coppice',
    routes: ['/login', '/logout'],
    httpMethods: ['POST'],
  },
  { setting: 'COPPICE_SEARCH_URL', prefix: '/api/search', routes: ['/'], httpMethods },
  {
    setting: 'COPPICE_MEDIA_URL',
    prefix: '/media',
    routes: Object.values(MEDIA_ROUTES),
    httpMethods,
  },
];

/** Streams a request to the service that owns its route, which checks any token itself. */
export async function forwardToServices(fastify: FastifyInstance, config: Config): Promise<void> {
  await fastify.register((scope) => addRoutes(scope, config));
}

async function addRoutes(fastify: FastifyInstance, config: Config): Promise<void> {
  letSendersFinish(fastify);
  for (const { setting, prefix, routes, httpMethods } of forwarded) {
    const upstream = config.env[setting];
    const refuse = (reply: FastifyReply): void => {
      const reason = upstream ? 'does not answer' : `is not known to this gateway (${setting})`;
      // The rest of its body may never be read, which would block the connection's next request.
      reply.header('connection', 'close');
      sendProblem(reply, new Unavailable(`The service behind ${prefix} ${reason}.`));
    };
    if (!upstream) {
      for (const url of routes) fastify.all(prefix + url, (_, reply) => refuse(reply));
      continue;
    }
    await fastify.register(proxy, {
      upstream,
      prefix,
      rewritePrefix: prefix,
      routes,
      httpMethods,
      // A service's own 503 is an answer to pass on, not a reason to ask again.
      retryMethods: [],
      replyOptions: {
        rewriteRequestHeaders: ({ raw }, headers) => ({
          ...headers,
          host: raw.headers.host,
          ...(!config.proxies.haveSent(raw as IncomingMessage) && {
            'x-forwarded-host': undefined,
            'x-forwarded-proto': undefined,
          }),
          'x-forwarded-for': config.addressOf(raw as IncomingMessage),
          expect: undefined,
        }),
        onError: (reply) => refuse(reply as FastifyReply),
      },
    });
  }
}

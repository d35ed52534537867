import type { IncomingMessage } from 'node:http';
import proxy from '@fastify/http-proxy';
import type { FastifyInstance, FastifyReply } from 'fastify';
import { Unavailable } from '#contracts';
import { type Config, sendProblem } from '#platform';

const owners = {
  COPPICE_CONTENT_URL: ['trees', 'types', 'collections', 'settings', 'tasks', 'jobs', 'republish'],
  COPPICE_TRASH_URL: ['trash'],
  COPPICE_TREE_URL: ['rebuilds', 'dead-letters'],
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
  ],
  COPPICE_CACHE_URL: ['cache-targets'],
} as const;

/** Streams each admin request to the service that owns it, which checks the token itself. */
export async function forwardAdminApi(fastify: FastifyInstance, config: Config): Promise<void> {
  for (const setting of Object.keys(owners) as (keyof typeof owners)[]) {
    const upstream = config.env[setting];
    for (const resource of owners[setting]) {
      const prefix = `/admin/api/${resource}`;
      const refuse = (reply: FastifyReply): void => {
        const reason = upstream ? 'does not answer' : `is not known to this gateway (${setting})`;
        // The rest of its body may never be read, which would block the connection's next request.
        reply.header('connection', 'close');
        sendProblem(reply, new Unavailable(`The service behind ${prefix} ${reason}.`));
      };
      if (!upstream) {
        for (const url of [prefix, `${prefix}/*`]) fastify.all(url, (_, reply) => refuse(reply));
        continue;
      }
      await fastify.register(proxy, {
        upstream,
        prefix,
        rewritePrefix: prefix,
        // A service's own 503 is an answer to pass on, not a reason to ask again.
        retryMethods: [],
        replyOptions: {
          rewriteRequestHeaders: ({ raw }, headers) => ({
            ...headers,
            host: raw.headers.host,
            'x-forwarded-for': config.addressOf(raw as IncomingMessage),
            expect: undefined,
          }),
          onError: (reply) => refuse(reply as FastifyReply),
        },
      });
    }
  }
}

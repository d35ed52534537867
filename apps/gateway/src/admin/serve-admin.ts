import { randomBytes } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import files from '@fastify/static';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { NotFound } from '#contracts';
import { sendProblem } from '#platform';
import type { Project } from '#project';

const BUILT = fileURLToPath(new URL('../../../admin', import.meta.url));

const policy = (nonce: string): string =>
  [
    "default-src 'none'",
    "script-src 'self'",
    `style-src 'self' 'nonce-${nonce}'`,
    "img-src 'self' data:",
    ...['connect-src', 'frame-src', 'form-action'].map((name) => `${name} 'self'`),
    "base-uri 'none'",
    "frame-ancestors 'none'",
  ].join('; ');

/** The editors' web app. Its page answers every path below /admin, since the app has its own routes. */
export async function serveAdmin(fastify: FastifyInstance, project: Project): Promise<void> {
  await fastify.register(files, {
    root: join(BUILT, 'assets'),
    prefix: '/admin/assets/',
    decorateReply: false,
    preCompressed: true,
    immutable: true,
    maxAge: '1y',
  });

  fastify.get('/admin/project.js', async (_, reply) => {
    const { module } = project.extensions.admin;
    const code = module
      ? await readFile(resolve(project.folder, module))
      : 'export default () => ({});';
    return reply
      .type('text/javascript; charset=utf-8')
      .header('cache-control', 'no-cache')
      .send(code);
  });

  const sendPage = async ({ url }: FastifyRequest, reply: FastifyReply): Promise<unknown> => {
    if (/^\/admin\/api([/?]|$)/.test(url))
      return sendProblem(reply, new NotFound('There is no such route. See /docs.'));
    const nonce = randomBytes(16).toString('base64');
    const page = await readFile(join(BUILT, 'index.html'), 'utf8');
    return reply
      .headers({
        'content-type': 'text/html; charset=utf-8',
        'content-security-policy': policy(nonce),
        'cache-control': 'no-store',
        'referrer-policy': 'same-origin',
        'x-content-type-options': 'nosniff',
      })
      .send(page.replaceAll('{{nonce}}', nonce));
  };
  fastify.get('/admin', sendPage);
  fastify.get('/admin/*', sendPage);
}

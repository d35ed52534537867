import { randomBytes } from 'node:crypto';
import { join, resolve } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { type ServerName, startStack } from '#local-stack';
import { type Project, loadProject } from '#project';
import { AdminClient } from '../server/admin-client.js';
import { removeServerFile } from '../server/server-file.js';
import type { ServeOptions } from './run.commands.js';
import { setUpOnce } from './set-up-once.js';
import { Shutdown } from './shutdown.js';

export interface LaunchOptions extends ServeOptions {
  data: string;
}

export interface Launch {
  project: Project;
  /** For the services: the servers' URLs, and the token of the command line. */
  env: NodeJS.ProcessEnv;
  token: string;
  shutdown: Shutdown;
  notice: (line: string) => void;
}

export interface Launched {
  url: string;
  /** Further addresses to show. */
  more: string[];
}

/** What `start` and `cluster` share: the servers below the services, and the greeting. */
export async function launch(
  options: LaunchOptions,
  servers: ServerName[],
  startServices: (launch: Launch) => Promise<Launched>,
): Promise<void> {
  const shutdown = new Shutdown();
  await shutdown.guard(async () => {
    const project = await loadProject(resolve(options.project));
    for (const warning of project.warnings) console.log(`Warning: ${warning}`);
    const dataDir = resolve(options.data);
    const stack = await startStack({ dataDir, servers, say: (line) => console.log(line) });
    shutdown.add(() => stack.stop());
    shutdown.add(removeServerFile);

    const token = process.env.COPPICE_OPERATOR_TOKEN || randomBytes(32).toString('base64url');
    const env = {
      ...process.env,
      ...stack.env,
      COPPICE_OPERATOR_TOKEN: token,
      COPPICE_MAIL_FOLDER: process.env.COPPICE_MAIL_FOLDER || join(dataDir, 'mail'),
    };
    // A new password is shown only once, so it must be shown even if the start goes no further.
    const notices: string[] = [];
    shutdown.add(() => notices.forEach((line) => console.log(line)));
    const notice = (line: string): void => void notices.push(line);
    const { url, more } = await startServices({ project, env, token, shutdown, notice });
    const client = new AdminClient(url, token);
    for (const { key } of project.trees) await client.untilReadable(key);
    if (await setUpOnce(project, client, dataDir))
      for (const { key } of project.trees) await client.untilReadable(key);

    const addresses = [
      `Site        ${url}/`,
      `Admin       ${url}/admin`,
      `Page API    ${url}/api/web_response_by_path?path=/`,
      `Admin API   ${url}/admin/api`,
      `API docs    ${url}/docs`,
    ];
    console.log(
      [
        '',
        'Coppice is running. Ctrl-C stops it.',
        ...addresses,
        ...more,
        ...notices.splice(0),
      ].join('\n  '),
    );
    shutdown.add(() => console.log('Stopping…'));
  });
}

export function isLoopback(host: string): boolean {
  return /^(127\.[\d.]+|::1|localhost)$/.test(host);
}

const READY_WITHIN_MS = 600_000;

export async function untilReady(url: string): Promise<void> {
  const deadline = Date.now() + READY_WITHIN_MS;
  for (;;) {
    const response = await fetch(`${url}/health/ready`);
    const body = await response.text();
    if (response.ok) return;
    if (Date.now() > deadline) throw new Error(`${url} did not become ready: ${body}`);
    await setTimeout(50);
  }
}

import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { request } from 'undici';
import { type JobAnswer, REVISION_HEADER } from '#contracts';

export type Mode = 'embedded' | 'cluster';

export const PROJECT = resolve('bench/project');

/** The word that only one page of a planted site has. */
export const rareWord = (n: number): string => `w${n}x`;

export interface Fetched {
  body: Buffer;
  header(name: string): string;
}

export async function fetchOk(
  url: string,
  options?: Parameters<typeof request>[1],
): Promise<Fetched> {
  const { statusCode, headers, body } = await request(url, options);
  const bytes = Buffer.from(await body.arrayBuffer());
  if (statusCode >= 300) throw new Error(`${url} gave ${statusCode}: ${bytes.toString()}`);
  return { body: bytes, header: (name) => String(headers[name]) };
}

/** The built `coppice` as a process, driven over HTTP. */
export class Platform {
  private constructor(
    private readonly child: ChildProcess,
    readonly contentPid: number,
    readonly url: string,
    readonly token: string,
    readonly mongodbUrl: string,
    readonly redisUrl: string,
    readonly serverPids: number[],
  ) {}

  static async start(mode: Mode, cwd: string, env: NodeJS.ProcessEnv = {}): Promise<Platform> {
    const args = [
      mode === 'cluster' ? 'cluster' : 'start',
      '--port',
      '0',
      '--data',
      'data',
      '--project',
      PROJECT,
    ];
    const own = { MONGODB_URL: '', REDIS_URL: '', KAFKA_BROKERS: '', COPPICE_VARNISH_URL: '' };
    const child = spawn(process.execPath, [resolve('bin/coppice.js'), ...args], {
      cwd,
      env: { ...process.env, ...own, COPPICE_ALLOW_PRIVATE_TARGETS: 'true', ...env },
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    await new Promise<void>((started, failed) => {
      child.stdout.on('data', (chunk: Buffer) => chunk.includes('Coppice is running') && started());
      child.on('exit', () => failed(new Error('The platform did not start.')));
    });
    const read = (path: string): unknown => JSON.parse(readFileSync(join(cwd, path), 'utf8'));
    const { url, token, pid, services } = read('.coppice/server.json') as {
      url: string;
      token: string;
      pid: number;
      services?: Record<string, { pid: number }>;
    };
    const stack = read('data/stack.json') as {
      env: Record<'MONGODB_URL' | 'REDIS_URL', string>;
      pids: Record<string, number>;
    };
    return new Platform(
      child,
      services?.content?.pid ?? pid,
      url,
      token,
      stack.env.MONGODB_URL,
      stack.env.REDIS_URL,
      Object.entries(stack.pids)
        .sort()
        .map(([, pid]) => pid),
    );
  }

  /** In bytes, of the process that holds the content service: now, or at its peak. */
  memory(kind: 'VmRSS' | 'VmHWM'): number {
    const status = readFileSync(`/proc/${this.contentPid}/status`, 'utf8');
    return 1024 * Number(new RegExp(`${kind}:\\s*(\\d+)`).exec(status)?.[1]);
  }

  /** Follows a job or a rebuild, from the answer that has begun it. */
  async finished(resource: '/jobs' | '/rebuilds', begun: Fetched): Promise<JobAnswer> {
    for (let { body } = begun; ;) {
      const work = JSON.parse(body.toString()) as JobAnswer;
      if (work.state === 'completed') return work;
      if (work.state === 'failed') throw new Error(body.toString());
      await setTimeout(100);
      ({ body } = await this.admin('GET', `${resource}/${work.id}`));
    }
  }

  async stop(): Promise<void> {
    this.child.kill();
    await once(this.child, 'exit');
  }

  admin(
    method: 'GET' | 'POST' | 'PUT' | 'DELETE',
    path: string,
    body?: object | string,
  ): Promise<Fetched> {
    const headers = { authorization: `Bearer ${this.token}`, 'content-type': 'application/json' };
    const payload = typeof body === 'string' ? body : JSON.stringify(body);
    return fetchOk(`${this.url}/admin/api${path}`, { method, headers, body: payload });
  }

  /** Reads a node's page as soon as a write allows. */
  async pageAfter(tree: string, write: Fetched): Promise<{ url: string; content?: string }> {
    const { url } = JSON.parse(write.body.toString()) as { url: string };
    const query = `site=${tree}&path=${url}&minRevision=${write.header(REVISION_HEADER)}`;
    const { body } = await fetchOk(`${this.url}/api/web_response_by_path?${query}`);
    return (JSON.parse(body.toString()) as { item: { url: string } }).item;
  }

  /** Resolves once the site is materialized too. */
  async plant(key: string, size: number, fanOut = 10): Promise<void> {
    await this.import(key, size, fanOut);
    await this.atRest(key);
  }

  /**
   * A published site of `size` pages below its root, each tenth an article. The first 50,000 hang
   * below `n0`. Returns the milliseconds from the upload until the last page can be read.
   */
  async import(key: string, size: number, fanOut = 10): Promise<number> {
    const rows = Array.from({ length: size }, (_, n) => {
      const top = n < 50_000 ? 0 : 50_000;
      const parent = n === top ? '' : `n${top + Math.floor((n - top - 1) / fanOut)}`;
      const kind = n % 10 === 9 ? `article,topic-${n % 3}` : 'page,';
      return `n${n},${parent},Page ${n},<p>${'Some words on this page. '.repeat(8)}${rareWord(n)}</p>,${kind}`;
    });
    await this.admin('POST', '/trees', { key });
    const csv = ['id,parent,title,content,type,tags', ...rows].join('\n');
    const start = performance.now();
    const { revision } = await this.finished(
      '/jobs',
      await this.admin('POST', `/trees/${key}/imports?publish=true`, csv),
    );
    const last = `${this.url}/api/trees/${key}/nodes/n${size - 1}?minRevision=${revision}`;
    while (!(await fetchOk(last).catch(() => false))) await setTimeout(100);
    return performance.now() - start;
  }

  /** Waits until the projector has caught up and has materialized the tree. */
  async atRest(key: string): Promise<void> {
    const write = await this.admin('PUT', `/trees/${key}/nodes/n0?force=true`, {});
    const url = `${this.url}/api/trees/${key}?minRevision=${write.header(REVISION_HEADER)}`;
    for (let tries = 0; tries < 100; tries++) {
      const { headers, body } = await request(url, { method: 'HEAD' });
      await body.dump();
      if (headers['coppice-source'] === 'nested') return;
      await setTimeout(1000);
    }
    throw new Error(`The tree ${key} did not come to rest.`);
  }
}

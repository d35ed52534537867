import { Readable } from 'node:stream';
import { setTimeout } from 'node:timers/promises';
import { type Command, Option } from 'commander';
import type { Dispatcher } from 'undici';
import { type ProblemDetails, revisionToken } from '#contracts';
import { readServerFile } from './server-file.js';

export interface ServerOptions {
  url?: string;
  token?: string;
}

export function withServerOptions(command: Command): Command {
  return command
    .addOption(
      new Option('--url <url>', 'the gateway, if it does not run from this folder').env(
        'COPPICE_URL',
      ),
    )
    .addOption(new Option('--token <token>', 'an API token').env('COPPICE_TOKEN'));
}

export class Refused extends Error {
  constructor(readonly problem: ProblemDetails) {
    const { type, errors = [] } = problem;
    const listed = type.endsWith(':invalid-input') || errors.length > 1 ? errors : [];
    const lines = listed.slice(0, 20).map(({ path, message }) => `${path}: ${message}`);
    if (listed.length > lines.length) lines.push(`and ${listed.length - lines.length} more`);
    super(lines.length > 0 ? lines.join('\n') : problem.detail);
  }
}

class Unreachable extends Error {}

const OUTAGE_PATIENCE_MS = 60_000;

export function withQuery(
  path: string,
  query: Record<string, string | number | boolean | undefined>,
): string {
  const given = Object.entries(query).filter(([, value]) => value !== undefined);
  const search = new URLSearchParams(
    given.map(([name, value]): [string, string] => [name, String(value)]),
  );
  return `${path}?${search.toString()}`;
}

export class AdminClient {
  constructor(
    readonly url: string,
    private readonly token: string,
  ) {}

  static connect(options: ServerOptions): AdminClient {
    const local = readServerFile();
    const url = (options.url ?? local?.url)?.replace(/\/+$/, '');
    if (url === undefined) {
      throw new Error('No Coppice runs from this folder. Start one, or pass --url and --token.');
    }
    if (!/^https?:\/\//.test(url))
      throw new Error(`--url must begin with http:// or https://: ${url}`);
    const isLocal = url.replace('//localhost', '//127.0.0.1') === local?.url;
    const token = options.token ?? (isLocal ? local.token : undefined);
    if (token === undefined)
      throw new Error(`Pass a token for ${url} with --token or COPPICE_TOKEN.`);
    return new AdminClient(url, token);
  }

  get<Answer>(path: string, signal?: AbortSignal): Promise<Answer> {
    return this.request('GET', `/admin/api${path}`, undefined, signal);
  }

  /** Null if there is none. */
  find<Answer>(path: string): Promise<Answer | null> {
    return this.get<Answer>(path).catch(unlessMissing);
  }

  post<Answer>(path: string, body: object): Promise<Answer> {
    return this.request('POST', `/admin/api${path}`, body);
  }

  put<Answer>(path: string, body: object): Promise<Answer> {
    return this.request('PUT', `/admin/api${path}`, body);
  }

  delete(path: string): Promise<void> {
    return this.request('DELETE', `/admin/api${path}`);
  }

  /** Asks until the work is no longer running. A server that restarts meanwhile is waited for. */
  async follow<Work extends { state: string }>(
    path: string,
    onAnswer?: (work: Work) => void,
  ): Promise<Work> {
    for (;;) {
      const work = await patiently(() => this.get<Work>(path));
      onAnswer?.(work);
      if (work.state !== 'running') return work;
      await setTimeout(100);
    }
  }

  /** Resolves once visitors get what has been written to a tree so far. */
  async untilReadable(tree: string): Promise<void> {
    const { headers, body } = await patiently(() => this.send('GET', `/admin/api/trees/${tree}`));
    await body.dump();
    await this.untilProjected(String(headers['coppice-revision']));
  }

  /** The answer is 404 where the revision has arrived, and in it the tree is not served. */
  async untilProjected(revision: string): Promise<void> {
    const { tree } = revisionToken.parse(revision);
    const path = `/api/trees/${tree}?depth=0&minRevision=${revision}`;
    await patiently(() => this.request('GET', path)).catch(unlessMissing);
  }

  async download(path: string): Promise<Readable> {
    return (await this.send('GET', path)).body;
  }

  async request<Answer>(
    method: string,
    path: string,
    body?: object,
    signal?: AbortSignal,
  ): Promise<Answer> {
    const response = await this.send(method, path, body, signal);
    if (response.statusCode !== 204) return this.jsonOf(response) as Promise<Answer>;
    await response.body.dump();
    return undefined as Answer;
  }

  /** With undici's own call, since fetch keeps a copy of a body that it streams. */
  private async send(
    method: string,
    path: string,
    body?: object,
    signal?: AbortSignal,
  ): Promise<Dispatcher.ResponseData> {
    const { request } = await import('undici');
    const isFile = Buffer.isBuffer(body) || body instanceof Readable;
    const type = isFile ? 'application/octet-stream' : 'application/json';
    const response = await request(this.url + path, {
      method,
      headers: { authorization: `Bearer ${this.token}`, ...(body && { 'content-type': type }) },
      body: isFile ? body : JSON.stringify(body),
      signal,
    }).catch((error: Error) => {
      throw new Unreachable(`Cannot reach ${this.url}: ${error.message || error.name}`);
    });
    if (response.statusCode >= 300)
      throw new Refused((await this.jsonOf(response)) as ProblemDetails);
    return response;
  }

  private async jsonOf({ statusCode, headers, body }: Dispatcher.ResponseData): Promise<unknown> {
    if (headers['content-type']?.includes('json')) return body.json();
    await body.dump();
    const message = `${this.url} answered ${statusCode}, and not as Coppice would.`;
    throw statusCode >= 502 ? new Unreachable(message) : new Error(message);
  }
}

function unlessMissing(error: unknown): null {
  if (error instanceof Refused && error.problem.status === 404) return null;
  throw error;
}

async function patiently<Answer>(ask: () => Promise<Answer>): Promise<Answer> {
  const deadline = Date.now() + OUTAGE_PATIENCE_MS;
  for (;;) {
    try {
      return await ask();
    } catch (error) {
      const passing =
        error instanceof Refused ? error.problem.status === 503 : error instanceof Unreachable;
      if (!passing || Date.now() > deadline) throw error;
      await setTimeout(250);
    }
  }
}

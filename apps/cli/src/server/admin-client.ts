import { setTimeout } from 'node:timers/promises';
import { type Command, Option } from 'commander';
import type { ProblemDetails } from '#contracts';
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
    const listed = problem.type.endsWith(':invalid-input') ? (problem.errors ?? []) : [];
    const lines = listed.slice(0, 20).map(({ path, message }) => `${path}: ${message}`);
    if (listed.length > lines.length) lines.push(`and ${listed.length - lines.length} more`);
    super(lines.length > 0 ? lines.join('\n') : problem.detail);
  }
}

class Unreachable extends Error {}

const OUTAGE_PATIENCE_MS = 60_000;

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

  get<Answer>(path: string): Promise<Answer> {
    return this.request('GET', `/admin/api${path}`);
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
    const { headers } = await patiently(() => this.send('GET', `/admin/api/trees/${tree}`));
    const revision = headers.get('coppice-revision');
    const path = `/api/trees/${tree}?depth=0&minRevision=${revision}`;
    await patiently(() => this.request('GET', path)).catch((error: unknown) => {
      // The revision has arrived, and in it the root is not published.
      if (!(error instanceof Refused) || error.problem.status !== 404) throw error;
    });
  }

  async request<Answer>(method: string, path: string, body?: object): Promise<Answer> {
    return (await this.send(method, path, body)).answer as Answer;
  }

  private async send(
    method: string,
    path: string,
    body?: object,
  ): Promise<{ answer: unknown; headers: Headers }> {
    const isFile = Buffer.isBuffer(body);
    const type = isFile ? 'application/octet-stream' : 'application/json';
    const response = await fetch(this.url + path, {
      method,
      headers: { authorization: `Bearer ${this.token}`, ...(body && { 'content-type': type }) },
      body: isFile ? body : JSON.stringify(body),
      redirect: 'manual',
    }).catch((error: Error) => {
      const cause = error.cause instanceof Error ? error.cause : error;
      throw new Unreachable(`Cannot reach ${this.url}: ${cause.message}`);
    });
    if (response.status === 204) return { answer: undefined, headers: response.headers };
    if (!response.headers.get('content-type')?.includes('json')) {
      const message = `${this.url} answered ${response.status}, and not as Coppice would.`;
      throw response.status >= 502 ? new Unreachable(message) : new Error(message);
    }
    const answer: unknown = await response.json();
    if (!response.ok) throw new Refused(answer as ProblemDetails);
    return { answer, headers: response.headers };
  }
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

import { randomUUID } from 'node:crypto';

/* eslint-disable @typescript-eslint/no-explicit-any -- tests look into answers of any shape */
export type Json = any;

export interface Reply {
  status: number;
  headers: Headers;
  text: string;
  body: Json;
}

export async function http(url: string, init: RequestInit = {}): Promise<Reply> {
  const response = await fetch(url, { redirect: 'manual', ...init });
  const text = await response.text();
  const isJson = /json\b/.test(response.headers.get('content-type') ?? '') && text !== '';
  return {
    status: response.status,
    headers: response.headers,
    text,
    body: isJson ? JSON.parse(text) : undefined,
  };
}

export function succeeded(reply: Reply): Json {
  if (reply.status >= 300) throw new Error(`Expected success, got ${reply.status}: ${reply.text}`);
  return reply.body;
}

/** The status of a refusal, and the paths of the fields that it names. */
export function refusal({ status, body }: Reply): (number | string)[] {
  return [status, ...(body.errors ?? []).map(({ path }: Json) => path)];
}

/** Waits until a check stops throwing. */
export async function eventually<T>(check: () => T | Promise<T>, timeoutMs = 45_000): Promise<T> {
  const deadline = Date.now() + timeoutMs;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await new Promise((resolve) => setTimeout(resolve, 25));
    }
  }
}

/** A platform as a program sees it. */
export class Api {
  constructor(
    readonly url: string,
    readonly token: string,
  ) {}

  admin(method: string, path: string, body?: unknown, headers: Record<string, string> = {}) {
    const raw = typeof body === 'string' || body instanceof Uint8Array;
    return http(`${this.url}/admin/api${path}`, {
      method,
      headers: {
        authorization: `Bearer ${this.token}`,
        ...(body !== undefined && { 'content-type': 'application/json' }),
        ...headers,
      },
      body: raw ? body : JSON.stringify(body),
    });
  }

  get(path: string, headers: Record<string, string> = {}) {
    return http(this.url + path, { headers });
  }

  async site(settings: Record<string, unknown> = {}): Promise<Site> {
    const key = `t-${randomUUID().slice(0, 8)}`;
    const reply = await this.admin('POST', '/trees', {
      key,
      name: 'Home',
      locales: ['en', 'de'],
      ...settings,
    });
    const site = new Site(this, succeeded(reply).key, reply.body.rootId);
    site.revision = reply.headers.get('coppice-revision')!;
    return site;
  }

  async existing(key: string): Promise<Site> {
    const site = new Site(this, key, succeeded(await this.admin('GET', `/trees/${key}`)).rootId);
    await site.admin('GET', '');
    return site;
  }

  /** The job or rebuild once it has ended. */
  finished(path: string, timeoutMs = 90_000): Promise<Json> {
    return eventually(async () => {
      const work = succeeded(await this.admin('GET', path));
      if (work.state === 'running') throw new Error(`Still running: ${JSON.stringify(work)}`);
      return work;
    }, timeoutMs);
  }
}

/** One tree. Its reads wait for its last write. */
export class Site {
  revision = '';

  constructor(
    public api: Api,
    readonly key: string,
    readonly rootId: string,
  ) {}

  async admin(method: string, path: string, body?: unknown, headers?: Record<string, string>) {
    const reply = await this.api.admin(method, `/trees/${this.key}${path}`, body, headers);
    this.revision = reply.headers.get('coppice-revision') ?? this.revision;
    return reply;
  }

  async draft(title: string, more: Json = {}, query = '') {
    return succeeded(await this.admin('POST', `/nodes?${query}`, { title, ...more }));
  }

  page(title: string, parent?: { id: string }, more: Json = {}) {
    return this.draft(title, { parentId: parent?.id, ...more }, 'action=publish');
  }

  async node({ id }: { id: string }, locale = 'en') {
    return succeeded(await this.admin('GET', `/nodes/${id}?locale=${locale}`));
  }

  async save({ id }: { id: string }, changes: Json, query = '') {
    return succeeded(await this.admin('PUT', `/nodes/${id}?force=true&${query}`, changes));
  }

  republish(node: { id: string }, changes: Json, locale = 'en') {
    return this.save(node, changes, `action=publish&locale=${locale}`);
  }

  try({ id }: { id: string }, action: string, body?: Json, locale = 'en') {
    return this.admin('POST', `/nodes/${id}/${action}?locale=${locale}`, body);
  }

  async do(node: { id: string }, action: string, body?: Json, locale = 'en') {
    return succeeded(await this.try(node, action, body, locale));
  }

  /** Gives the path of the item in the trash. */
  async delete({ id }: { id: string }) {
    const reply = await this.admin('DELETE', `/nodes/${id}`);
    succeeded(reply);
    return reply.headers.get('location')!.replace('/admin/api', '');
  }

  async restore(item: string, form?: Json) {
    const reply = await this.api.admin('POST', `${item}/restore`, form);
    this.revision = reply.headers.get('coppice-revision') ?? this.revision;
    return reply;
  }

  async finished(job: { id: string }) {
    const ended = await this.api.finished(`/jobs/${job.id}`);
    this.revision = ended.revision ?? this.revision;
    return ended;
  }

  async import(file: string | Uint8Array, query = 'publish=true') {
    return this.finished(succeeded(await this.admin('POST', `/imports?${query}`, file)));
  }

  get(path: string, headers?: Record<string, string>) {
    return this.api.get(
      `${path}${path.includes('?') ? '&' : '?'}minRevision=${this.revision}`,
      headers,
    );
  }

  pagePath(path: string) {
    return `/api/web_response_by_path?site=${this.key}&path=${encodeURIComponent(path)}`;
  }

  visit(path: string, headers?: Record<string, string>) {
    return this.get(this.pagePath(path), headers);
  }

  read(path = '') {
    return this.get(`/api/trees/${this.key}${path}`);
  }

  /** The URLs in the served tree, in order. */
  async urls(locale = 'en'): Promise<string[]> {
    return succeeded(await this.read(`?format=flat&_locale=${locale}`)).map(({ url }: Json) => url);
  }
}

/** A CSV of `size` rows in which each node has `fanOut` children. */
export function wideCsv(size: number, fanOut = 10): string {
  const rows = Array.from({ length: size }, (_, n) => {
    const parent = n < fanOut ? '' : `n${Math.floor(n / fanOut) - 1}`;
    return `n${n},${parent},Node ${n}`;
  });
  return ['id,parent,title', ...rows].join('\n');
}

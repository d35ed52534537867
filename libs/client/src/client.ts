import type {
  CommonContent,
  List,
  NestedNode,
  SearchResult,
  WebResponse,
  WithBlocks,
} from './answers.js';
import type { Item, LooseItem } from './content.js';
import { errorOf } from './errors.js';
import type {
  ListOptions,
  PageOptions,
  ReadOptions,
  SearchOptions,
  TreeOptions,
} from './queries.js';

export interface ClientOptions {
  /** That of the gateway. */
  url: string;
  site?: string;
  locale?: string;
  /** That of a user, a member or a preview link. */
  token?: string;
  /** Shows working copies, and needs a token. */
  preview?: boolean;
  /** Every read waits for this `Coppice-Revision`. */
  minRevision?: string;
  fetch?: typeof fetch;
}

/** After a write, reads wait for it and pass the proxies for this long. By then those are purged. */
const READ_OWN_WRITE_MS = 30_000;

const segment = encodeURIComponent;

export function createClient<Content extends Item = LooseItem>(
  options: ClientOptions,
): Client<Content> {
  return new Client(options);
}

/** `Content` is the `AnyItem` that `coppice types` writes. */
export class Client<Content extends Item = LooseItem> {
  private written: { revision: string; until: number } | undefined;

  constructor(private readonly options: ClientOptions) {}

  /** One with other options, such as a visitor's token or the revision of another program's write. */
  with(options: Partial<ClientOptions>): Client<Content> {
    const client = new Client<Content>({ ...this.options, ...options });
    client.written = options.minRevision ? undefined : this.written;
    return client;
  }

  page(
    path: string,
    { group, variants, ...options }: PageOptions = {},
  ): Promise<WebResponse<Content>> {
    const audience = {
      _group: group,
      _variant: variants && Object.entries(variants).map((pair) => pair.join(':')),
    };
    return this.read('/api/web_response_by_path', {
      ...options,
      ...audience,
      path,
      site: this.options.site,
    });
  }

  common(options: ReadOptions = {}): Promise<CommonContent<Content>> {
    return this.read('/api/common_content', { ...options, site: this.options.site });
  }

  tree(tree: string, options: TreeOptions = {}): Promise<NestedNode> {
    return this.read(`/api/trees/${segment(tree)}`, options);
  }

  /** By id or key. */
  node(tree: string, ref: string, options: ReadOptions = {}): Promise<Content> {
    return this.read(`/api/trees/${segment(tree)}/nodes/${segment(ref)}`, options);
  }

  list(
    tree: string,
    { filter = {}, ...options }: ListOptions = {},
  ): Promise<List<'nodes', Content>> {
    const filters = Object.entries(filter).flatMap(([name, value]): [string, unknown][] => {
      if (Array.isArray(value)) return [[`filter[${name}]`, value]];
      if (typeof value !== 'object') return [[`filter[${name}][eq]`, value]];
      return Object.entries(value).map(([operator, bound]) => [
        `filter[${name}][${operator}]`,
        bound,
      ]);
    });
    return this.read(`/api/trees/${segment(tree)}/nodes`, {
      ...options,
      ...Object.fromEntries(filters),
    });
  }

  /** Every published node of a tree. */
  async *all(
    tree: string,
    options: ReadOptions & { limit?: number } = {},
  ): AsyncGenerator<WithBlocks<Content>> {
    type Run = {
      _embedded: { nodes: WithBlocks<Content>[] };
      cursor: string | null;
      done: boolean;
    };
    for (let run: Run | undefined; !run?.done;) {
      run = await this.read<Run>(`/api/trees/${segment(tree)}/cursor`, {
        ...options,
        cursor: run?.cursor,
      });
      yield* run._embedded.nodes;
    }
  }

  search(q: string, options: SearchOptions = {}): Promise<SearchResult> {
    return this.read('/api/search', { ...options, q, site: this.options.site });
  }

  /** Calls a route below `/admin/api`. This client's next reads show what it has written. */
  async admin<Answer = unknown>(
    method: string,
    path: string,
    body?: object,
    { idempotencyKey }: { idempotencyKey?: string } = {},
  ): Promise<Answer> {
    const headers = {
      ...this.bearer(),
      ...(idempotencyKey && { 'idempotency-key': idempotencyKey }),
      ...(body && { 'content-type': 'application/json' }),
    };
    const [answer, response] = await this.send(`/admin/api${path}`, {
      method,
      headers,
      body: JSON.stringify(body),
    });
    const revision = response.headers.get('coppice-revision');
    if (revision && method.toUpperCase() !== 'GET')
      this.written = { revision, until: Date.now() + READ_OWN_WRITE_MS };
    return answer as Answer;
  }

  private async read<Answer, Asked extends ReadOptions = ReadOptions & Record<string, unknown>>(
    path: string,
    {
      locale = this.options.locale,
      password,
      signal,
      minRevision,
      ...others
    }: NoInfer<Asked> | ReadOptions,
  ): Promise<Answer> {
    const { preview, token } = this.options;
    const own = this.written && Date.now() < this.written.until ? this.written.revision : undefined;
    const params = {
      ...others,
      _locale: locale,
      _preview: preview ? 1 : undefined,
      minRevision: minRevision ?? own ?? this.options.minRevision,
      // The one header is taken, or could not hold this password.
      password: token || !/^[!-~]*$/.test(password ?? '') ? password : undefined,
    };
    const query = new URLSearchParams();
    for (const [name, value] of Object.entries<unknown>(params))
      if (value !== undefined && value !== null)
        query.set(name, (value as string | number | string[]).toString());
    const headers =
      password && !query.has('password')
        ? { authorization: `PasswordQuery ${password}` }
        : this.bearer();
    return (await this.send(`${path}?${query.toString()}`, { headers, signal }))[0] as Answer;
  }

  private bearer(): Record<string, string> {
    return this.options.token ? { authorization: `Bearer ${this.options.token}` } : {};
  }

  private async send(
    path: string,
    init: RequestInit,
  ): Promise<[answer: unknown, response: Response]> {
    const { url, fetch: fetcher = fetch } = this.options;
    let response: Response;
    let text: string;
    try {
      response = await fetcher(url.replace(/\/+$/, '') + path, init);
      text = await response.text();
    } catch (error) {
      throw init.signal?.aborted
        ? error
        : errorOf(0, null, `There is no answer from ${url}.`, error);
    }
    const answer = parsed(text);
    if (response.ok && (answer !== undefined || response.status === 204)) return [answer, response];
    throw errorOf(
      response.status,
      answer,
      `${url} answered ${response.status}, and not as Coppice would.`,
    );
  }
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

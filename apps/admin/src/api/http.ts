import type { FieldError, ProblemDetails } from '#contracts';

export const API = '/admin/api';

export class ApiError extends Error {
  readonly errors: FieldError[];

  constructor(readonly problem: ProblemDetails) {
    super(problem.detail);
    this.errors = problem.errors ?? [];
  }
}

export function isStatus(error: unknown, status: number): error is ApiError {
  return error instanceof ApiError && error.problem.status === status;
}

export type Query = Record<string, string | number | boolean | null | undefined>;

export function withQuery(path: string, query: Query): string {
  const given = Object.entries(query).filter(([, value]) => (value ?? '') !== '');
  const search = new URLSearchParams(
    given.map(([name, value]) => [name, String(value)]),
  ).toString();
  return search ? `${path}${path.includes('?') ? '&' : '?'}${search}` : path;
}

let logIn = (): Promise<void> => Promise.reject(new Error('Log in first.'));

/** A request that finds no session waits for this, and is then sent again. */
export function onNoSession(handler: () => Promise<void>): void {
  logIn = handler;
}

export async function send(method: string, path: string, body?: unknown): Promise<Response> {
  const isFile = body instanceof Blob;
  const response = await fetch(API + path, {
    method,
    headers:
      body === undefined
        ? {}
        : { 'content-type': isFile ? 'application/octet-stream' : 'application/json' },
    body: isFile ? body : JSON.stringify(body),
  }).catch(() => {
    throw new Error('The server cannot be reached. Nothing that you typed is lost.');
  });
  if (response.ok) return response;
  if (response.status === 401 && !/^\/(login|logout|password-resets)/.test(path)) {
    await logIn();
    return send(method, path, body);
  }
  const { status } = response;
  const unknown = {
    type: 'about:blank',
    title: 'Error',
    status,
    detail: `The server answered ${status}.`,
  };
  throw new ApiError((await response.json().catch(() => unknown)) as ProblemDetails);
}

export async function request<Answer>(
  method: string,
  path: string,
  body?: unknown,
): Promise<Answer> {
  const text = await (await send(method, path, body)).text();
  return (text === '' ? undefined : JSON.parse(text)) as Answer;
}

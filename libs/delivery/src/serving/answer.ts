import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http';

import type { Probe } from './freshness.js';

/** What a route renders. */
export interface Content {
  status?: number;
  type: string;
  body: Buffer;
  etag?: string;
  /** In place of the usual `Cache-Control`. */
  control?: string;
  headers?: OutgoingHttpHeaders;
}

/** A finished response. */
export interface Answer {
  status: number;
  headers: OutgoingHttpHeaders;
  body: Buffer;
  /** Whether it stays right until one of its trees changes. */
  isLasting: boolean;
  /** Of each tree, taken before it was read, so the answer is at least this new. */
  stamps: [tree: string, stamp: Probe][];
}

export const JSON_TYPE = 'application/json; charset=utf-8';
export const HTML_TYPE = 'text/html; charset=utf-8';

export function json(value: unknown): Content {
  return { type: JSON_TYPE, body: Buffer.from(JSON.stringify(value)) };
}

export function send(request: IncomingMessage, response: ServerResponse, answer: Answer): void {
  const { status, headers, body } = answer;
  const known = request.headers['if-none-match'];
  if (known && status === 200 && (known === '*' || known.includes(String(headers.etag)))) {
    const unchanged = { ...headers };
    delete unchanged['content-length'];
    delete unchanged['content-type'];
    response.writeHead(304, unchanged).end();
  } else {
    response.writeHead(status, headers).end(body);
  }
}

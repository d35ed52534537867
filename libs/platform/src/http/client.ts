import type { IncomingMessage } from 'node:http';
import proxyAddr from '@fastify/proxy-addr';
import type { FastifyRequest } from 'fastify';

export type AddressOf = (request: IncomingMessage) => string;

/** `X-Forwarded-For` counts as far as it was written by the given proxies. */
export function addressReader(proxies: string): AddressOf {
  const trusted = proxyAddr.compile(proxies === 'none' ? [] : proxies.trim().split(/\s*,\s*/));
  return (request) =>
    request.socket.remoteAddress === undefined
      ? 'unknown'
      : proxyAddr(request, trusted)
          .replace(/^::ffff:(?=\d+\.)/, '')
          .slice(0, 64);
}

/** For cookies of ours, whose values need no escapes. */
export function cookieOf({ headers }: FastifyRequest, name: string): string | undefined {
  return new RegExp(`(?:^|;\\s*)${name}=([\\w-]+)`).exec(headers.cookie ?? '')?.[1];
}

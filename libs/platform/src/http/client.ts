import type { IncomingMessage } from 'node:http';
import proxyAddr from '@fastify/proxy-addr';

export type AddressOf = (request: IncomingMessage) => string;

/** How a visitor has reached the platform. */
export interface Origin {
  /** Undefined unless a proxy has said. */
  protocol: 'http' | 'https' | undefined;
  /** With its port. */
  host: string;
  hostname: string;
  /** The headers of a proxy that were believed. */
  headers: string[];
}

/** What proxies say of a request counts only if they are among the given ones. */
export class Proxies {
  private readonly trusts: (address: string, hop: number) => boolean;

  constructor(list: string) {
    this.trusts = proxyAddr.compile(list === 'none' ? [] : list.trim().split(/\s*,\s*/));
  }

  haveSent({ socket }: IncomingMessage): boolean {
    return socket.remoteAddress !== undefined && this.trusts(socket.remoteAddress, 0);
  }

  readonly addressOf: AddressOf = (request) =>
    request.socket.remoteAddress === undefined
      ? 'unknown'
      : proxyAddr(request, this.trusts)
          .replace(/^::ffff:(?=\d+\.)/, '')
          .slice(0, 64);

  originOf(request: IncomingMessage): Origin {
    const {
      host: own = '',
      'x-forwarded-host': toldHost,
      'x-forwarded-proto': toldProtocol,
    } = request.headers;
    const isTold = (toldHost ?? toldProtocol) !== undefined && this.haveSent(request);
    // The last is that of the nearest proxy.
    const [named, scheme] = [toldHost, toldProtocol].map((told) =>
      isTold && told ? String(told).split(',').at(-1)?.trim() : undefined,
    );
    const host =
      [named, own]
        .find((each) => each && /^([\w.-]+|\[[\da-f:.]+\])(:\d{1,5})?$/i.test(each))
        ?.toLowerCase() ?? 'localhost';
    return {
      protocol: scheme === 'http' || scheme === 'https' ? scheme : undefined,
      host,
      hostname: host.replace(/:\d+$/, ''),
      headers: [...(named ? ['X-Forwarded-Host'] : []), ...(scheme ? ['X-Forwarded-Proto'] : [])],
    };
  }
}

/** For cookies of ours, whose values need no escapes. */
export function cookieOf(
  { headers }: Pick<IncomingMessage, 'headers'>,
  name: string,
): string | undefined {
  return new RegExp(`(?:^|;\\s*)${name}=([\\w-]+)`).exec(headers.cookie ?? '')?.[1];
}

/** A `Set-Cookie` for a whole site. With no seconds it lasts until the browser is closed. */
export function siteCookie(
  name: string,
  value: string,
  isSecure: boolean,
  seconds?: number,
): string {
  const lifetime = seconds === undefined ? '' : `; Max-Age=${Math.floor(seconds)}`;
  return `${name}=${value}; Path=/; HttpOnly; SameSite=Lax${lifetime}${isSecure ? '; Secure' : ''}`;
}

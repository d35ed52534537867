import type { IncomingMessage } from 'node:http';
import { Injectable } from '@nestjs/common';
import { errors, jwtVerify } from 'jose';
import {
  AccessModel,
  type LinkRecord,
  MEMBER_COOKIE,
  type Principal,
  REALMS_COOKIE,
  bearerIn,
} from '#access';
import { type DeliveryQuery, Unauthorized } from '#contracts';
import { Config, cookieOf, siteCookie } from '#platform';
import { RealmPasswords, passwordIn } from './realm-passwords.js';
import { Visitor, proofOf } from './visitor.js';

const MAX_PROOFS = 20;

function proofsIn(request: IncomingMessage): string[] {
  return cookieOf(request, REALMS_COOKIE)?.split('-', MAX_PROOFS) ?? [];
}

/** Other schemes, such as that of a proxy in front, are none of the gateway's business. */
export function hasCredentials({ headers: { authorization, cookie } }: IncomingMessage): boolean {
  if (cookie?.includes(MEMBER_COOKIE) || cookie?.includes(REALMS_COOKIE)) return true;
  return authorization !== undefined && /^(Bearer|PasswordQuery) /i.test(authorization);
}

/** Tells who a request comes from. */
@Injectable()
export class Visitors {
  constructor(
    private readonly model: AccessModel,
    private readonly passwords: RealmPasswords,
    private readonly config: Config,
  ) {}

  async identify(request: IncomingMessage, query: DeliveryQuery): Promise<Visitor> {
    if (!hasCredentials(request) && !query._preview && query.password === undefined)
      return Visitor.ANYONE;

    const address = this.config.addressOf(request);
    const { authorization } = request.headers;
    const bearer = bearerIn(authorization);
    const token = bearer ?? cookieOf(request, MEMBER_COOKIE);
    const user = (token && (await this.model.authenticate(token, address))) || undefined;
    const password = passwordIn(authorization) ?? query.password;
    const passwordHash =
      password === undefined ? undefined : await this.passwords.hashOf(password, address);
    if (!query._preview) return new Visitor({ user, passwordHash, unlocked: proofsIn(request) });

    const linkToken = query.token ?? (user ? undefined : bearer);
    if (linkToken !== undefined) {
      const { link, maker } = await this.linkOf(linkToken);
      return new Visitor({ user, passwordHash, preview: { rights: maker, link } });
    }
    if (!user) throw new Unauthorized('A preview needs the token of a user or of a preview link.');
    return new Visitor({ user, passwordHash, preview: { rights: user } });
  }

  /** The cookie that keeps a password's realms open until the browser is closed. Null if it opens none. */
  async unlock(request: IncomingMessage, password: string): Promise<string | null> {
    const { proxies, env } = this.config;
    const hash = await this.passwords.hashOf(password, proxies.addressOf(request));
    const { realmsById } = await this.model.requirePolicy();
    if (![...realmsById.values()].some(({ passwordHash }) => passwordHash === hash)) return null;
    const proofs = [...new Set([proofOf(hash), ...proofsIn(request)])].slice(0, MAX_PROOFS);
    const isSecure =
      proxies.originOf(request).protocol === 'https' ||
      env.COPPICE_PUBLIC_URL?.startsWith('https:') === true;
    return siteCookie(REALMS_COOKIE, proofs.join('-'), isSecure);
  }

  async linkOf(token: string): Promise<{ link: LinkRecord; maker: Principal }> {
    const { keys } = await this.model.requirePolicy();
    const verified =
      keys &&
      (await jwtVerify(token, keys.linkKey, { algorithms: ['EdDSA'] }).catch((error: unknown) => {
        if (!(error instanceof errors.JOSEError)) throw error;
      }));
    const found = verified?.payload.jti && (await this.model.link(verified.payload.jti));
    if (!found) throw new Unauthorized('The token is unknown, expired or revoked.');
    return found;
  }
}

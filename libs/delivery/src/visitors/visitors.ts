import type { IncomingMessage } from 'node:http';
import { Injectable } from '@nestjs/common';
import { errors, jwtVerify } from 'jose';
import { AccessModel, type LinkRecord, type Principal, bearerIn } from '#access';
import { type DeliveryQuery, Unauthorized } from '#contracts';
import { Config } from '#platform';
import { RealmPasswords, passwordIn } from './realm-passwords.js';
import { Visitor } from './visitor.js';

/** Other schemes, such as that of a proxy in front, are none of the gateway's business. */
export function hasCredentials({ headers: { authorization } }: IncomingMessage): boolean {
  return authorization !== undefined && /^(Bearer|PasswordQuery) /i.test(authorization);
}

/** Tells who a request comes from. Delivery reads no cookies. */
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
    const user = (bearer && (await this.model.authenticate(bearer, address))) || undefined;
    const password = passwordIn(authorization) ?? query.password;
    const passwordHash =
      password === undefined ? undefined : await this.passwords.hashOf(password, address);
    if (!query._preview) return new Visitor({ user, passwordHash });

    const linkToken = query.token ?? (user ? undefined : bearer);
    if (linkToken !== undefined) {
      const { link, maker } = await this.linkOf(linkToken);
      return new Visitor({ user, passwordHash, preview: { rights: maker, link } });
    }
    if (!user) throw new Unauthorized('A preview needs the token of a user or of a preview link.');
    return new Visitor({ user, passwordHash, preview: { rights: user } });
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

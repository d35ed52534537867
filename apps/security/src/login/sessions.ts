import { Injectable } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { FastifyReply } from 'fastify';
import { type Principal, SESSION_COOKIE } from '#access';
import { Auditor, recordOf } from '#audit';
import { type LoginAnswer, Unauthorized } from '#contracts';
import { Config } from '#platform';
import { Directory } from '../directory/directory.js';
import { isActive } from '../directory/records.js';
import type { User } from '../store/documents.js';
import { issueToken } from '../tokens/issue-token.js';
import { findUser } from '../users/user-docs.js';

export interface Cookie {
  name: string;
  path: string;
  sameSite: 'strict' | 'lax';
}

export const SESSION: Cookie = { name: SESSION_COOKIE, path: '/admin', sameSite: 'strict' };

/** Where every way of logging in ends. */
@Injectable()
export class Sessions {
  constructor(
    private readonly directory: Directory,
    private readonly auditor: Auditor,
    private readonly config: Config,
    private readonly http: HttpAdapterHost,
  ) {}

  addressOf(reply: FastifyReply): string {
    return this.config.addressOf(reply.request.raw);
  }

  async open(reply: FastifyReply, user: User, method: string): Promise<LoginAnswer> {
    const expiresAt = new Date(Date.now() + this.config.env.COPPICE_SESSION_HOURS * 3600_000);
    const origin = { name: user.username, address: this.addressOf(reply) };
    const { secret } = await this.directory.change(origin, async (change) => {
      // The password may have been changed while it was being checked.
      const now = await findUser(change.store, user._id, change.session);
      if (!now || !isActive(now) || now.credentials !== user.credentials)
        throw new Unauthorized('The account has just been changed. Log in again.');
      change.deed = {
        resource: 'session',
        action: 'login',
        resourceId: user._id,
        details: { method },
      };
      return issueToken(change, {
        kind: 'session',
        name: '',
        userId: user._id,
        role: null,
        expiresAt,
      });
    });
    this.setCookie(reply, SESSION, secret, expiresAt);
    return { token: secret, expiresAt: expiresAt.toISOString() };
  }

  async close(
    reply: FastifyReply,
    user: Principal,
    origin: Parameters<Directory['change']>[0],
  ): Promise<void> {
    const { id = '', userId = null } = user.request?.token ?? {};
    await this.directory.change(origin, async (change) => {
      await change.removeTokens({ _id: id });
      change.deed = { resource: 'session', action: 'logout', resourceId: userId };
    });
    this.clearCookie(reply, SESSION);
  }

  /** A name that is nobody's is not recorded: it may be a password in the wrong field. */
  noteRefusal(reply: FastifyReply, user: User | null, reason: string): void {
    const who = { actor: user?.username ?? null, resourceId: user?._id ?? null };
    const about = { resource: 'session', action: 'login', details: { reason } };
    this.auditor.refuse(recordOf({ ...who, ...about, address: this.addressOf(reply) }));
  }

  setCookie(reply: FastifyReply, { name, ...scope }: Cookie, value: string, expires: Date): void {
    // Believing a forged header only makes the cookie stricter.
    const secure =
      reply.request.headers['x-forwarded-proto'] === 'https' ||
      this.config.env.COPPICE_PUBLIC_URL?.startsWith('https:');
    this.http.httpAdapter.setCookie(reply, name, value, {
      ...scope,
      httpOnly: true,
      secure,
      expires,
    });
  }

  clearCookie(reply: FastifyReply, { name, path }: Cookie): void {
    this.http.httpAdapter.clearCookie(reply, name, { path });
  }
}

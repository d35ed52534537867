import { Body, Controller, Get, Header, Post, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Redis } from 'ioredis';
import { Attempts } from '#access';
import { Auditor, recordOf } from '#audit';
import {
  type ForgotPasswordInput,
  InvalidInput,
  Problem,
  type ResetPasswordInput,
  forgotPasswordInput,
  resetPasswordInput,
} from '#contracts';
import { Answers, Lifetime, Mailer, isOutage } from '#platform';
import { Directory } from '../directory/directory.js';
import { isActive } from '../directory/records.js';
import { LoginStep } from '../login/login.controller.js';
import { hashPassword } from '../login/passwords.js';
import { Sessions } from '../login/sessions.js';
import { MINUTE_MS, Tickets } from '../login/tickets.js';
import { PublicUrl } from '../mail/public-url.js';
import { Providers } from '../sign-on/providers.js';
import { SecurityStore } from '../store/security-store.js';
import { findByLogin, findUser, putLoggedOut } from '../users/user-docs.js';
import { RESET_PAGE, RESET_POLICY } from './reset-page.js';

const ROUTE = '/admin/api/password-resets';

@Controller(ROUTE)
export class ResetController {
  private readonly byAddress: Attempts;
  private readonly byUser: Attempts;

  constructor(
    private readonly store: SecurityStore,
    private readonly directory: Directory,
    private readonly tickets: Tickets,
    private readonly sessions: Sessions,
    private readonly providers: Providers,
    private readonly mailer: Mailer,
    private readonly publicUrl: PublicUrl,
    private readonly auditor: Auditor,
    private readonly lifetime: Lifetime,
    redis: Redis,
  ) {
    this.byAddress = new Attempts(redis, { name: 'reset', attempts: 20, seconds: 600 });
    this.byUser = new Attempts(redis, { name: 'reset-mail', attempts: 3, seconds: 900 });
  }

  @Post()
  @LoginStep()
  @Answers(202, 'Ask for a mail with a link; the answer is the same for any name')
  async ask(
    @Body({ schema: forgotPasswordInput }) { username }: ForgotPasswordInput,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<void> {
    const [address, form] = [this.sessions.addressOf(reply), this.publicUrl.of(`${ROUTE}/form`)];
    this.mailer.requireSetUp();
    await this.byAddress.take(address);
    // After the answer, whose timing would else tell whether there is such a user.
    this.lifetime.spawn('Sending a reset mail', () =>
      this.mail(username, form, address).catch((error: unknown) => {
        if (!(error instanceof Problem) && !isOutage(error)) throw error;
      }),
    );
  }

  @Get('form')
  @LoginStep()
  @Header('content-type', 'text/html; charset=utf-8')
  @Header('content-security-policy', RESET_POLICY)
  @Answers(200, 'The page that the mail links to')
  form(): string {
    return RESET_PAGE;
  }

  @Post('complete')
  @LoginStep()
  @Answers(204, "Set a password with a mail's token; every session ends")
  async complete(
    @Body({ schema: resetPasswordInput }) { token, password }: ResetPasswordInput,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<void> {
    const spent = InvalidInput.at('token', 'Is unknown, expired or used. Ask for a new mail');
    const found = await this.tickets.withUser('reset', token);
    if (!found) throw spent;
    const passwordHash = await hashPassword(password);
    const origin = {
      name: found.user.username,
      address: this.sessions.addressOf(reply),
      notYetEnforced: () => void reply.status(202),
    };
    await this.directory.change(origin, async (change) => {
      const user = await findUser(this.store, found.user._id, change.session);
      if (user?.credentials !== found.ticket.credentials) throw spent;
      await putLoggedOut(change, { ...user, passwordHash });
      change.deed = { resource: 'user', action: 'reset-password', resourceId: user._id };
    });
  }

  private async mail(login: string, form: string, address: string): Promise<void> {
    const user = await findByLogin(this.store, login);
    if (!user?.email || !isActive(user)) return;
    // A password would let them in after their provider has shut them out.
    if (user.passwordHash === null && this.providers.of(user.email)) return;
    await this.byUser.take(user._id);
    const token = await this.tickets.issue('reset', user, 60 * MINUTE_MS);
    const text = `A new password was asked for "${user.username}". Set it within an hour:\n\n${form}#${token}\n\nIf that was not you, nothing needs to be done.\n`;
    await this.mailer.send({ to: user.email, subject: 'Your new password', text });
    this.auditor.record(
      recordOf({ address, resource: 'user', action: 'ask-for-reset', resourceId: user._id }),
    );
  }
}

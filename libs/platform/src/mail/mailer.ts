import { mkdir, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Injectable } from '@nestjs/common';
import { v7 as uuid } from 'uuid';
import { Unavailable } from '#contracts';
import { Config } from '../config.js';
import { Logger } from '../logger.js';
import { messageOf, withinTime } from '../retry.js';

export interface Mail {
  to: string;
  subject: string;
  text: string;
  html?: string;
  replyTo?: string;
}

const PATIENCE_MS = 20_000;

/** Sends by SMTP or, where none is set, writes each mail to a folder. */
@Injectable()
export class Mailer {
  constructor(
    private readonly config: Config,
    private readonly logger: Logger,
  ) {}

  requireSetUp(): void {
    const { COPPICE_SMTP_URL: smtp, COPPICE_MAIL_FOLDER: folder } = this.config.env;
    if (!smtp && !folder) throw new Unavailable('Mail needs COPPICE_SMTP_URL to be set.');
  }

  async send(mail: Mail): Promise<void> {
    this.requireSetUp();
    const { env } = this.config;
    const message = { ...mail, from: env.COPPICE_MAIL_FROM };
    try {
      if (!env.COPPICE_SMTP_URL) return await write(env.COPPICE_MAIL_FOLDER ?? '', message);
      const { createTransport } = await import('nodemailer');
      const transport = createTransport(env.COPPICE_SMTP_URL);
      await withinTime(PATIENCE_MS, () => transport.sendMail(message));
    } catch (error) {
      this.logger.warn(`The mail "${mail.subject}" was not sent: ${messageOf(error)}`);
      throw new Unavailable('The mail could not be sent; the log has the cause.');
    }
  }
}

/** As plain text, since a link is cut up by the encodings of mail. */
async function write(folder: string, mail: Mail & { from: string }): Promise<void> {
  const { from, to, subject, text } = mail;
  const head = [`From: ${from}`, `To: ${to}`, `Subject: ${subject}`];
  const rest = [`Date: ${new Date().toUTCString()}`, 'Content-Type: text/plain; charset=utf-8'];
  const name = uuid();
  await mkdir(folder, { recursive: true, mode: 0o700 });
  await writeFile(join(folder, `.${name}`), [...head, ...rest, '', text].join('\n'), {
    mode: 0o600,
  });
  await rename(join(folder, `.${name}`), join(folder, `${name}.eml`));
}

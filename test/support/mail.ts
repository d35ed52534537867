import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { SMTPServer } from 'smtp-server';
import { eventually } from './api.js';
import type { Platform } from './platform.js';

/** What a shared platform has mailed: to its data folder when embedded, and else by SMTP. */
export async function openMailbox(platform: Platform) {
  const received: string[] = [];
  const server = new SMTPServer({
    authOptional: true,
    disabledCommands: ['STARTTLS'],
    disableReverseLookup: true,
    onData: (stream, _, done) =>
      void text(stream).then((mail) => {
        // Quoted-printable breaks long lines.
        received.push(mail.replaceAll('=\r\n', ''));
        done();
      }),
  });
  await new Promise<void>((started) =>
    server.listen(platform.ports.SMTP_PORT, '127.0.0.1', started),
  );

  const folder = join(platform.folder, '.coppice/mail');
  const written = () =>
    (existsSync(folder) ? readdirSync(folder).sort() : [])
      .filter((name) => name.endsWith('.eml'))
      .map((name) => readFileSync(join(folder, name), 'utf8'));
  const to = (address: string) =>
    (platform.mode === 'cluster' ? received : written()).filter((mail) =>
      mail.includes(`To: ${address}`),
    );
  return {
    to,
    /** What a pattern captures in the nth mail to an address, once that has come. */
    read: (address: string, nth: number, pattern: RegExp) =>
      eventually(() => pattern.exec(to(address)[nth - 1])![1]),
    close: () => new Promise<void>((closed) => server.close(closed)),
  };
}

export type Mailbox = Awaited<ReturnType<typeof openMailbox>>;

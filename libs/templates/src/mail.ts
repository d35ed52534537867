import { join } from 'node:path';
import { z } from 'zod';
import { jsonObject, line, parseInput } from '#contracts';
import type { Mailer } from '#platform';
import { plainTextOf } from '#schema';
import { filesIn } from './files.js';
import { Twig } from './twig.js';

/** One address each, so that a visitor's text can add no recipient and no header. */
const message = z.strictObject({
  to: z.email(),
  replyTo: z.email().optional(),
  subject: z.string().transform((text) => text.replace(/\p{Cc}+/gu, ' ').slice(0, 300)),
  template: line,
  variables: jsonObject.default({}),
});
export type MailMessage = z.input<typeof message>;

/** Its plain text is made from the HTML. */
export async function sendTemplateMail(
  mailer: Mailer,
  projectFolder: string,
  given: MailMessage,
): Promise<void> {
  const { template, variables, ...head } = parseInput(message, given);
  const html = await new Twig(await filesIn(join(projectFolder, 'templates'))).render(
    template,
    variables,
    undefined,
  );
  const paragraphs = html
    .replace(/<(head|style)\b[^]*?<\/\1>/gi, '')
    .replace(/<a\b[^>]*?href="([^"]*)"[^>]*>([^]*?)<\/a>/gi, '$2 ($1)');
  const text = paragraphs
    .split(/<br\b[^>]*>|<\/(?:p|h\d|li|tr|div)>/i)
    .map(plainTextOf)
    .filter(Boolean)
    .join('\n');
  await mailer.send({ ...head, html, text });
}

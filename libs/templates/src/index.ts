export { type Entry, filesIn } from './files.js';
export { type MailMessage, sendTemplateMail } from './mail.js';
export { Twig, isMarkup, markup } from './twig.js';

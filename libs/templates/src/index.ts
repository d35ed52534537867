export { markup } from './escaping.js';
export { type Entry, filesIn } from './files.js';
export { type MailMessage, sendTemplateMail } from './mail.js';
export { Twig } from './twig.js';

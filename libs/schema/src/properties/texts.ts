import { z } from 'zod';
import { hasScriptLink, hasStrayNodeLink, markdownLinks } from '../text/markdown.js';
import type { NodeLinks } from '../text/node-links.js';
import { isBlankHtml, richTextLinks, sanitizeRichText } from '../text/rich-text.js';
import { SCRIPT_REFUSED } from '../text/schemes.js';
import { countParam } from './params.js';
import type { PropertyType, ValueRules } from './value-rules.js';

const pattern = z.union([z.string(), z.instanceof(RegExp)]).transform((source, context) => {
  try {
    return compile(source);
  } catch (error) {
    context.addIssue({ code: 'custom', message: (error as Error).message });
    return z.NEVER;
  }
});

function compile(source: string | RegExp): RegExp {
  // A global or sticky expression would remember where its last test ended.
  if (typeof source !== 'string') return new RegExp(source, source.flags.replace(/[gy]/g, ''));
  try {
    return new RegExp(source, 'u');
  } catch {
    // Patterns written for PHP escape characters that Unicode mode forbids escaping.
    return new RegExp(source);
  }
}

const textParams = z.object({
  min_length: countParam,
  max_length: countParam,
  pattern: pattern.optional(),
});

/** An empty text passes: whether it may be empty is up to `mandatory`. */
function text(params: unknown): z.ZodString {
  const { min_length: min = 0, max_length: max = Infinity, pattern } = textParams.parse(params);
  return z.string().superRefine((value, context) => {
    if (value === '') return;
    const length = min > 0 || value.length > max ? [...value].length : value.length;
    if (length < min) context.addIssue(`Must have at least ${min} characters`);
    else if (length > max) context.addIssue(`Must have at most ${max} characters`);
    else if (pattern && !pattern.test(value)) context.addIssue(`Must match ${pattern.source}`);
  });
}

function linking(links: NodeLinks): Pick<ValueRules, 'mapIds' | 'toPublic'> {
  const hasLinks = (value: unknown): value is string =>
    typeof value === 'string' && value.includes('node:');
  return {
    mapIds: (value, visit) =>
      hasLinks(value) ? links.replaceIds(value, (id) => visit(id, '', null)) : value,
    toPublic: (value, urlOf) => (hasLinks(value) ? links.resolve(value, urlOf) : value),
  };
}

function formatted(isValid: (value: string) => boolean, message: string): PropertyType {
  return (params) => ({ schema: text(params).refine((v) => v === '' || isValid(v), message) });
}

const email = z.email({ pattern: z.regexes.unicodeEmail });

export const textTypes: Record<string, PropertyType> = {
  text_line: (params) => ({
    schema: text(params).refine((value) => !/[\r\n]/.test(value), 'Must be one line'),
  }),
  text_area: (params) => ({ schema: text(params) }),
  text_editor: (params) => ({
    schema: text(params).transform(sanitizeRichText),
    safety: z
      .unknown()
      .transform((v, context) => (typeof v === 'string' ? sanitizeRichText(v, context) : v)),
    isEmpty: (value) => typeof value === 'string' && isBlankHtml(value),
    ...linking(richTextLinks),
  }),
  markdown: (params) => ({
    schema: text(params)
      .refine((value) => !hasScriptLink(value), SCRIPT_REFUSED)
      .refine((value) => !hasStrayNodeLink(value), 'Write a link to a node as [text](node:ID)'),
    safety: z.unknown().refine((v) => typeof v !== 'string' || !hasScriptLink(v), SCRIPT_REFUSED),
    ...linking(markdownLinks),
  }),
  password: (params) => ({ schema: text(params), toPublic: () => undefined }),
  email: formatted((value) => email.safeParse(value).success, 'Must be an email address'),
  phone: formatted(
    (value) => /^(?=.*\d)[\d +()./#*–-]{1,40}( ?(x|ext\.?) ?\d{1,8})?$/i.test(value),
    'Must be a phone number',
  ),
  color: formatted(
    (value) => /^#([0-9a-f]{3,4}|[0-9a-f]{6}|[0-9a-f]{8})$/i.test(value),
    'Must be a color such as #336699',
  ),
};

import twing, { type TwingEnvironment, type TwingMarkup, type TwingTagHandler } from 'twing';
import { escapeHtml } from '#hierarchy';
import { plainTextOf } from '#schema';

export const { isAMarkup: isMarkup } = twing;

/** HTML that is printed as it is. Empty markup would be true in a condition. */
export const markup = (html: string): TwingMarkup | string => html && twing.createMarkup(html);

export const textOf = (value: unknown): string => String((value as string | null) ?? '');

const OF_TEXT = 'capitalize first last lower replace slice split title trim upper url_encode';

/** Mends where Twing takes text for HTML, or HTML for text. */
export function mendEscaping(environment: TwingEnvironment): void {
  // It escapes only a template's body, which leaves out macros and the blocks of one that extends another.
  environment.addNodeVisitor({
    enterNode: (node) => node,
    leaveNode(node) {
      const parts = node.children as Record<string, typeof node>;
      for (const name of node.type === 'template' ? ['blocks', 'macros'] : []) {
        const part = parts[name];
        if (part) parts[name] = twing.createAutoEscapeNode('html', part, node.line, node.column);
      }
      return node;
    },
  });
  environment.addTagHandler(setKeepingMarkup());

  /** `ofMarkup` takes HTML, and text goes to the filter as it was. */
  const wrap = (name: string, ofMarkup: (html: string) => string): void => {
    const filter = environment.filters.get(name);
    if (!filter) return;
    const callable: typeof filter.callable = (context, value, ...rest) =>
      filter.callable(
        context,
        isMarkup(value) ? ofMarkup(String(value)) : value,
        ...(rest as unknown[]),
      );
    environment.addFilter(twing.createFilter(name, callable, filter.acceptedArguments));
  };
  for (const name of OF_TEXT.split(' ')) wrap(name, String);

  const replace = (name: string, call: (value: unknown) => unknown): void =>
    environment.addFilter(twing.createFilter(name, (_, value) => Promise.resolve(call(value)), []));
  replace('raw', (value) => markup(textOf(value)));
  replace('striptags', (value) => plainTextOf(textOf(value)));
  replace('spaceless', (value) => {
    const tight = textOf(value).replace(/>\s+</g, '><').trim();
    return isMarkup(value) ? markup(tight) : tight;
  });
  replace('nl2br', (value) =>
    markup(
      (isMarkup(value) ? String(value) : escapeHtml(textOf(value))).replace(/\r?\n/g, '<br>\n'),
    ),
  );
}

/** What `{% set %}…{% endset %}` captures is escaped already. */
function setKeepingMarkup(): TwingTagHandler {
  return {
    tag: 'set',
    initialize(parser, level) {
      const parse = twing.createSetTagHandler().initialize(parser, level);
      return (token, stream) => {
        const name = String(stream.current.value);
        const isCapture = stream.look(1).test('TAG_END');
        const node = parse(token, stream);
        if (!isCapture || !node) return node;
        const { line, column } = token;
        const raw = twing.createFilterNode(
          twing.createNameNode(name, line, column),
          'raw',
          twing.createArrayNode([], line, column),
          line,
          column,
        );
        const again = twing.createSetNode(
          false,
          twing.createNode({ 0: twing.createAssignmentNode(name, line, column) }),
          twing.createNode({ 0: raw }),
          line,
          column,
          'set',
        );
        return twing.createNode({ 0: node, 1: again }, line, column);
      };
    },
  };
}

import { Input, Text, Textarea } from '@mantine/core';
import { Image } from '@tiptap/extension-image';
import { TableKit } from '@tiptap/extension-table';
import { type ChainedCommands, type Editor, EditorContent, useEditor } from '@tiptap/react';
import { StarterKit } from '@tiptap/starter-kit';
import {
  Bold,
  CodeXml,
  Heading2,
  Heading3,
  ImageIcon,
  Italic,
  Link2,
  List,
  ListOrdered,
  type LucideIcon,
  Quote,
  Table,
  Undo2,
} from 'lucide-react';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import { PickerDialog } from '../../pickers/picker-dialog.js';
import { IconButton } from '../../ui/actions.js';
import { ask } from '../form.js';
import { type WidgetProps, field, selection, useForm } from '../model.js';

const extensions = [
  StarterKit.configure({
    trailingNode: false,
    link: { openOnClick: false, protocols: ['node'], HTMLAttributes: { target: null, rel: null } },
  }),
  Image.configure({ inline: true }),
  TableKit,
];

/** Markup that the editor would drop at the first key. */
const FOREIGN =
  /<(?!\/|(?:p|br|h[1-6]|strong|b|em|i|u|s|del|a|ul|ol|li|blockquote|pre|code|hr|img|table|colgroup|col|tbody|tr|td|th)[\s/>])|<(?!a\b)[^<>]*\sclass=|<[^<>]*\s(?:lang|dir|scope)=/;

const TOOLS: [
  label: string,
  icon: LucideIcon,
  run: (chain: ChainedCommands) => ChainedCommands,
  active?: [string, object?],
][] = [
  ['Bold', Bold, (chain) => chain.toggleBold(), ['bold']],
  ['Italic', Italic, (chain) => chain.toggleItalic(), ['italic']],
  ['Heading', Heading2, (chain) => chain.toggleHeading({ level: 2 }), ['heading', { level: 2 }]],
  ['Subheading', Heading3, (chain) => chain.toggleHeading({ level: 3 }), ['heading', { level: 3 }]],
  ['Bullets', List, (chain) => chain.toggleBulletList(), ['bulletList']],
  ['Numbers', ListOrdered, (chain) => chain.toggleOrderedList(), ['orderedList']],
  ['Quotation', Quote, (chain) => chain.toggleBlockquote(), ['blockquote']],
  ['Table', Table, (chain) => chain.insertTable({ rows: 3, cols: 2 })],
  ['Undo', Undo2, (chain) => chain.undo()],
];

export default function RichText({
  input: { disabled, placeholder, ...wrapper },
  value,
  onChange,
}: WidgetProps<string>): ReactNode {
  const html = typeof value === 'string' ? value : '';
  const { tree, locale } = useForm();
  const [isSource, setSource] = useState(() => FOREIGN.test(html));
  const [isPicking, setPicking] = useState(false);
  const told = useRef(html);
  const editor = useEditor({
    extensions,
    content: html,
    injectCSS: false,
    shouldRerenderOnTransaction: true,
    editorProps: {
      attributes: { role: 'textbox', 'aria-label': wrapper.label, 'aria-multiline': 'true' },
    },
    onUpdate({ editor: self }) {
      told.current = self.isEmpty
        ? ''
        : self.getHTML().replace(/(<(?:table|col)) style="[^"]*"/g, '$1');
      onChange(told.current || null);
    },
  });
  useEffect(() => editor.setEditable(!disabled, false), [editor, disabled]);
  useEffect(() => {
    // A save gives the same text back in other markup, which must not move the caret.
    if (html === told.current || isSource || editor.isFocused) return;
    told.current = html;
    editor.commands.setContent(html, { emitUpdate: false });
  }, [editor, html, isSource]);

  const isOff = disabled || isSource;
  return (
    <Input.Wrapper {...wrapper} labelElement="div">
      <div className="rich-text">
        <div className="tools" role="toolbar" aria-label={`Formatting of ${wrapper.label}`}>
          {TOOLS.map(([label, icon, run, active]) => (
            <IconButton
              key={label}
              {...{ label, icon }}
              disabled={isOff}
              isOn={active && editor.isActive(...active)}
              onClick={() => run(editor.chain().focus()).run()}
            />
          ))}
          <IconButton
            label="Link"
            icon={Link2}
            disabled={isOff}
            isOn={editor.isActive('link')}
            onClick={() => askForLink(editor, tree, locale)}
          />
          <IconButton
            label="Image"
            icon={ImageIcon}
            disabled={isOff}
            onClick={() => setPicking(true)}
          />
          <IconButton
            label="HTML"
            icon={CodeXml}
            isOn={isSource}
            onClick={() => setSource(!isSource)}
          />
        </div>
        {isSource ? (
          <Textarea
            aria-label={wrapper.label}
            variant="unstyled"
            px="sm"
            autosize
            minRows={4}
            maxRows={24}
            {...{ disabled, placeholder }}
            styles={{ input: { fontFamily: 'monospace' } }}
            value={html}
            onChange={({ target }) => onChange(target.value || null)}
          />
        ) : (
          <EditorContent editor={editor} />
        )}
      </div>
      {FOREIGN.test(html) && (
        <Text size="xs" c="dimmed">
          This text has markup that only the HTML view keeps.
        </Text>
      )}
      {isPicking && (
        <PickerDialog
          title="Insert an image"
          collection="media"
          locale={locale}
          onClose={() => setPicking(false)}
          onPick={({ id, label }) =>
            editor
              .chain()
              .focus()
              .setImage({ src: `/media/${id}?format=large`, alt: label })
              .run()
          }
        />
      )}
    </Input.Wrapper>
  );
}

function askForLink(editor: Editor, tree?: string, locale?: string): void {
  const { href = '' } = editor.getAttributes('link') as { href?: string };
  const page = /^node:([\da-f-]{36})/.exec(href)?.[1];
  ask('Link', {
    ...{ tree, locale, label: 'Apply' },
    initial: page ? { page } : { url: href },
    fields: [
      selection('page', null, false),
      field('url', 'text_line', {
        title: 'Address',
        visibleCondition: '!page',
        info: 'Leave both empty to remove the link',
      }),
    ],
    onSubmit(values) {
      const { page: id, url } = values as Record<string, string | undefined>;
      const target = !id ? url : id === page ? href : `node:${id}`;
      const chain = editor.chain().focus().extendMarkRange('link');
      if (!target) chain.unsetLink().run();
      else if (editor.state.selection.empty && !href)
        chain
          .insertContent({
            type: 'text',
            text: url ?? 'Link',
            marks: [{ type: 'link', attrs: { href: target } }],
          })
          .run();
      else if (!chain.setLink({ href: target }).run())
        return Promise.reject(new Error('That address cannot be linked to.'));
      return Promise.resolve();
    },
  });
}

import { Button, Group, Input, Menu, Stack, Text, UnstyledButton } from '@mantine/core';
import {
  ArrowDown,
  ArrowUp,
  ChevronDown,
  ChevronRight,
  Copy,
  Plus,
  Settings2,
  Trash2,
} from 'lucide-react';
import { type ReactNode, useRef, useState } from 'react';
import { useList } from '../../api/queries.js';
import { IconButton } from '../../ui/actions.js';
import { Mark, shown } from '../../ui/text.js';
import { Fields, labelOf } from '../fields.js';
import {
  type BlockType,
  type ContentType,
  type FieldSet,
  type Property,
  type Values,
  type WidgetProps,
  defaultsOf,
  field,
  listIn,
  moved,
  objectIn,
  useForm,
} from '../model.js';

const SETTINGS = {
  properties: [
    field('hidden', 'checkbox', { title: 'Hide this block' }),
    field('display', 'display'),
    // Sulu's own limits are shown on blocks that came with them, and can be turned off.
    field('target_groups_enabled', 'checkbox', {
      title: 'Only for the target groups that it was imported with',
      visibleCondition: '__parent.target_groups',
    }),
    field('schedules_enabled', 'checkbox', {
      title: 'Only at the times that it was imported with',
      visibleCondition: '__parent.schedules',
    }),
  ],
};

let lastKey = 0;

interface Options {
  /** For a list of the admin's own, whose entries have no type and no settings. */
  isPlain?: boolean;
  /** What each new block starts with. */
  blank?: Values;
  /** A field that blocks of every type begin with. */
  first?: Property;
}

export function Blocks({
  property,
  path,
  value,
  onChange,
  input,
  isPlain,
  blank,
  first,
}: WidgetProps<Values[]> & Options): ReactNode {
  const { types = [], minOccurs = 0, maxOccurs } = property;
  const { errors } = useForm();
  const globals = useList<ContentType>(types.some(({ ref }) => ref) ? '/types' : null).data?.items;
  const blocks = listIn(value);
  // Blocks have no ids, and what is open must follow them as they move.
  const [known, setKeys] = useState<number[]>([]);
  const keys = blocks.map((_, at) => known[at] ?? -1 - at);
  const [open, setOpen] = useState(new Set(blocks.length === minOccurs ? keys : []));
  const dragged = useRef<number>(undefined);

  const setOf = ({ ref, properties = [], layout }: BlockType): FieldSet => {
    const set = globals?.find(({ kind, key }) => kind === 'block' && key === ref) ?? {
      properties,
      layout,
    };
    return first
      ? {
          properties: [first, ...set.properties],
          layout: set.layout && [first.name, ...set.layout],
        }
      : set;
  };
  const arrange = (
    change: <Item>(items: Item[], added: Item) => Item[],
    block: Values = {},
  ): void => {
    const key = ++lastKey;
    setKeys(change(keys, key));
    setOpen(new Set([...open, key]));
    onChange(change(blocks, block));
  };
  const add = (type: BlockType): void =>
    arrange((items, added) => [...items, added], {
      ...(!isPlain && { type: type.name }),
      ...blank,
      ...defaultsOf(setOf(type)),
    });
  const isFull = input.disabled || blocks.length >= (maxOccurs ?? Infinity);
  const addLabel = `Add ${types.length === 1 ? labelOf(types[0]!).toLowerCase() : 'block'}`;
  const adder = (
    <Button
      variant="default"
      size="xs"
      leftSection={<Plus size={14} />}
      disabled={isFull}
      onClick={types.length === 1 ? () => add(types[0]!) : undefined}
    >
      {addLabel}
    </Button>
  );

  return (
    <Input.Wrapper
      label={input.label}
      description={input.description}
      error={input.error}
      required={input.required}
      labelElement="div"
    >
      <Stack gap={8} mt={4} role="group" aria-label={input.label}>
        {blocks.map((stored, at) => {
          const [block, key, own] = [objectIn(stored), keys[at]!, `${path}.${at}`];
          const type = isPlain ? types[0] : types.find(({ name }) => name === block.type);
          const isFaulty = [...errors.keys()].some((each) => each.startsWith(`${own}.`));
          const isOpen = open.has(key) || isFaulty;
          const name = type ? labelOf(type) : `Unknown type: ${shown(block.type)}`;
          const summary =
            type &&
            setOf(type)
              .properties.filter((each) => /^(text_|markdown)/.test(each.type))
              .map((each) => shown(block[each.name]))
              .find(Boolean);
          const Chevron = isOpen ? ChevronDown : ChevronRight;
          const move = (from: number, to: number): void =>
            arrange((items) => moved(items, from, to));
          return (
            <div
              key={key}
              className="block"
              role="group"
              aria-label={`${name} ${at + 1}`}
              data-faulty={isFaulty || undefined}
              onDragOver={(event) => dragged.current !== undefined && event.preventDefault()}
              onDrop={() => dragged.current !== undefined && move(dragged.current, at)}
            >
              <div
                className="bar"
                draggable={!input.disabled}
                onDragStart={() => (dragged.current = at)}
                onDragEnd={() => (dragged.current = undefined)}
              >
                <UnstyledButton
                  className="fold"
                  aria-expanded={isOpen}
                  onClick={() =>
                    setOpen(
                      new Set(isOpen ? [...open].filter((each) => each !== key) : [...open, key]),
                    )
                  }
                >
                  <Chevron size={16} />
                  <b>{name}</b>
                  {objectIn(block.settings).hidden === true && <Mark>Hidden</Mark>}
                  {!isOpen && (
                    <Text span size="sm" c="dimmed" truncate>
                      {summary}
                    </Text>
                  )}
                </UnstyledButton>
                <IconButton
                  icon={ArrowUp}
                  label="Move up"
                  disabled={input.disabled || at === 0}
                  onClick={() => move(at, at - 1)}
                />
                <IconButton
                  icon={ArrowDown}
                  label="Move down"
                  disabled={input.disabled || at === blocks.length - 1}
                  onClick={() => move(at, at + 1)}
                />
                <IconButton
                  icon={Copy}
                  label="Duplicate"
                  disabled={isFull}
                  onClick={() =>
                    arrange(
                      (items, added) => items.toSpliced(at + 1, 0, added),
                      structuredClone(block),
                    )
                  }
                />
                <IconButton
                  icon={Trash2}
                  label="Remove"
                  disabled={input.disabled || blocks.length <= minOccurs}
                  onClick={() => arrange((items) => items.toSpliced(at, 1))}
                />
              </div>
              {isOpen && type && (
                <Content
                  set={setOf(type)}
                  block={block}
                  path={own}
                  disabled={input.disabled}
                  hasSettings={!isPlain}
                  onChange={(next) => onChange(blocks.with(at, next))}
                />
              )}
            </div>
          );
        })}
        <Group gap="xs">
          {types.length === 1 ? (
            adder
          ) : (
            <Menu position="bottom-start" withInitialFocusPlaceholder={false}>
              <Menu.Target>{adder}</Menu.Target>
              <Menu.Dropdown mah={360} style={{ overflowY: 'auto' }}>
                {types.map((type) => (
                  <Menu.Item key={type.name} onClick={() => add(type)}>
                    {labelOf(type)}
                  </Menu.Item>
                ))}
              </Menu.Dropdown>
            </Menu>
          )}
          {blocks.length > 1 && (
            <Button
              variant="subtle"
              size="xs"
              onClick={() => setOpen(new Set(keys.some((key) => open.has(key)) ? [] : keys))}
            >
              {keys.some((key) => open.has(key)) ? 'Fold all' : 'Unfold all'}
            </Button>
          )}
        </Group>
      </Stack>
    </Input.Wrapper>
  );
}

interface ContentProps {
  set: FieldSet;
  block: Values;
  path: string;
  disabled: boolean;
  hasSettings: boolean;
  onChange: (block: Values) => void;
}

function Content({ set, block, path, disabled, hasSettings, onChange }: ContentProps): ReactNode {
  const [showsSettings, setShowsSettings] = useState(false);
  // A global block has this field for when it is a node, and here its settings stand for that.
  const own = { ...set, properties: set.properties.filter(({ type }) => type !== 'display') };
  return (
    <Stack className="content" gap="sm">
      <Fields set={own} values={block} onChange={onChange} {...{ path, disabled }} />
      {hasSettings && (
        <Button
          variant="subtle"
          color="dark"
          size="compact-xs"
          w="fit-content"
          leftSection={<Settings2 size={13} />}
          aria-expanded={showsSettings}
          onClick={() => setShowsSettings(!showsSettings)}
        >
          Who sees it
        </Button>
      )}
      {showsSettings && (
        <Fields
          set={SETTINGS}
          values={objectIn(block.settings)}
          path={`${path}.settings`}
          disabled={disabled}
          onChange={(settings) => onChange({ ...block, settings })}
        />
      )}
    </Stack>
  );
}

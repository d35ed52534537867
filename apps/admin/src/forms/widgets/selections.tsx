import { Button, Input, Stack, Text } from '@mantine/core';
import { ArrowUp, Plus, X } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { Thumbnail } from '../../media/thumbnail.js';
import { PickerDialog } from '../../pickers/picker-dialog.js';
import { useNodes } from '../../pickers/use-nodes.js';
import { IconButton } from '../../ui/actions.js';
import { Mark } from '../../ui/text.js';
import { type WidgetProps, listIn, moved, objectIn, useForm } from '../model.js';

interface PickedProps {
  input: WidgetProps<unknown>['input'];
  /** Null for pages. */
  collection: string | null;
  multiple?: boolean;
  /** The types that can be picked. */
  types?: string[];
  ids: string[];
  onChange: (ids: string[]) => void;
}

export function Picked({
  input,
  collection,
  multiple,
  types,
  ids,
  onChange,
}: PickedProps): ReactNode {
  const { label, description, error, required, disabled } = input;
  const { tree, locale } = useForm();
  const [isPicking, setPicking] = useState(false);
  const { nodes, isPending } = useNodes(collection, ids, tree, locale);
  const verb = multiple ? 'Add' : ids.length > 0 ? 'Change' : 'Choose';
  return (
    <Input.Wrapper {...{ label, description, error, required }} labelElement="div">
      <Stack gap={6} mt={4} mb={error ? 4 : 0} role="group" aria-label={label}>
        {ids.map((id, at) => {
          const node = nodes.get(id);
          return (
            <div key={id} className="picked">
              {node && collection === 'media' && <Thumbnail node={node} />}
              <Text size="sm" truncate flex={1} c={node ? undefined : 'dimmed'}>
                {node?.label ?? (isPending ? 'Loading…' : 'Deleted, or not for you to see')}
                {node?.url && (
                  <Text span size="xs" c="dimmed" ml={8}>
                    {decodeURI(node.url)}
                  </Text>
                )}
              </Text>
              {node && !node.hasLiveVersion && collection !== 'media' && <Mark>Not published</Mark>}
              {at > 0 && (
                <IconButton
                  icon={ArrowUp}
                  label="Move up"
                  disabled={disabled}
                  onClick={() => onChange(moved(ids, at, at - 1))}
                />
              )}
              <IconButton
                icon={X}
                label={`Remove ${node?.label ?? 'it'}`}
                disabled={disabled}
                onClick={() => onChange(ids.toSpliced(at, 1))}
              />
            </div>
          );
        })}
        <Button
          variant="default"
          size="xs"
          w="fit-content"
          leftSection={<Plus size={14} />}
          disabled={disabled}
          onClick={() => setPicking(true)}
        >
          {verb}
        </Button>
      </Stack>
      {isPicking && (
        <PickerDialog
          title={label}
          {...{ collection, tree, locale, types }}
          picked={multiple ? ids : undefined}
          onClose={() => setPicking(false)}
          onPick={({ id }) =>
            onChange(
              !multiple
                ? [id]
                : ids.includes(id)
                  ? ids.filter((each) => each !== id)
                  : [...ids, id],
            )
          }
        />
      )}
    </Input.Wrapper>
  );
}

const idsIn = (value: unknown): string[] => [value ?? []].flat().map(String);

const KINDS: Record<string, Pick<PickedProps, 'collection' | 'multiple' | 'types'>> = {
  collection_selection: { collection: 'media', multiple: true, types: ['folder'] },
  single_collection_selection: { collection: 'media', types: ['folder'] },
  target_group_selection: { collection: 'audiences', multiple: true, types: ['target_group'] },
};

/** Of ids, or of one. */
export function Selection({
  property: { type, selects },
  input,
  value,
  onChange,
}: WidgetProps<string | string[]>): ReactNode {
  const kind = KINDS[type] ?? selects ?? { collection: null };
  return (
    <Picked
      input={input}
      {...kind}
      ids={idsIn(value)}
      onChange={(ids) => onChange(kind.multiple ? ids : (ids[0] ?? null))}
    />
  );
}

export function MediaSelection({
  property,
  input,
  value,
  onChange,
}: WidgetProps<object>): ReactNode {
  const [stored, multiple] = [objectIn(value), property.type === 'media_selection'];
  const change = (ids: string[]): void =>
    onChange(ids.length === 0 ? null : { ...stored, ...(multiple ? { ids } : { id: ids[0] }) });
  return (
    <Picked
      input={input}
      collection="media"
      multiple={multiple}
      ids={idsIn(multiple ? stored.ids : stored.id)}
      onChange={change}
    />
  );
}

/** Each id has the letter of its collection before it. */
export function ContactsAndAccounts({ input, value, onChange }: WidgetProps<string[]>): ReactNode {
  const all = listIn(value).map(String);
  return (
    <Stack gap="xs">
      {(['contacts', 'accounts'] as const).map((collection) => {
        const mark = collection.charAt(0);
        const others = all.filter((each) => !each.startsWith(mark));
        return (
          <Picked
            key={collection}
            multiple
            collection={collection}
            input={{ ...input, label: `${input.label}: ${collection}` }}
            ids={all.filter((each) => each.startsWith(mark)).map((each) => each.slice(1))}
            onChange={(ids) => onChange([...others, ...ids.map((id) => mark + id)])}
          />
        );
      })}
    </Stack>
  );
}

import { Input } from '@mantine/core';
import { dequal } from 'dequal';
import { type ReactNode, useState } from 'react';
import { Fields } from '../fields.js';
import { type Property, type Values, type WidgetProps, field, objectIn } from '../model.js';
import { Blocks } from './blocks.js';

export type Props = WidgetProps<Values>;

export const half = { colspan: 6 };
export const third = { colspan: 4 };

/** A value with members, each edited as a field. */
export function Group({
  input,
  value,
  onChange,
  path,
  members,
  isBare,
}: Props & { members: Property[]; isBare?: boolean }): ReactNode {
  const { label, description, error, required, disabled } = input;
  const fields = (
    <Fields
      set={{ properties: members }}
      values={objectIn(value)}
      {...{ path, disabled }}
      onChange={(next) => onChange(Object.keys(next).length > 0 ? next : null)}
    />
  );
  return isBare ? (
    fields
  ) : (
    <Input.Wrapper {...{ label, description, error, required }} labelElement="div">
      <div className="inset" role="group" aria-label={label}>
        {fields}
      </div>
    </Input.Wrapper>
  );
}

/** A list of such values. */
export function Rows(props: WidgetProps<Values[]>): ReactNode {
  return <Blocks {...props} isPlain />;
}

export function rows(
  name: string,
  entry: string,
  properties: Property[],
  more: Partial<Property> = {},
): Property {
  return field(name, 'rows', { types: [{ name: entry, properties }], ...more });
}

/** Names and texts, such as a node's attributes. A value that is no text stays as it is until it is edited. */
export function Pairs(props: Props): ReactNode {
  const stored = objectIn(props.value);
  const asText = (value: unknown): string =>
    typeof value === 'string' ? value : JSON.stringify(value);
  // While one types, two rows can have the same name, which the value cannot hold.
  const [typed, setTyped] = useState<{ entries: Values[]; gave: Values }>();
  const entries =
    typed && dequal(typed.gave, stored)
      ? typed.entries
      : Object.entries(stored).map(([name, value]) => ({ name, value: asText(value) }));
  const change = (next: Values[] | null): void => {
    const pairs = (next as { name?: string; value?: string }[]).map(({ name = '', value = '' }) => [
      name,
      name in stored && asText(stored[name]) === value ? stored[name] : value,
    ]);
    const gave = Object.fromEntries(
      pairs.filter(([name], at) => name && pairs.findIndex(([other]) => other === name) === at),
    ) as Values;
    setTyped({ entries: next ?? [], gave });
    props.onChange(gave);
  };
  const property = rows(props.property.name, 'entry', [
    field('name', 'text_line', half),
    field('value', 'text_line', half),
  ]);
  return <Rows {...props} property={property} value={entries} onChange={change} />;
}

import { Checkbox, Input, Table } from '@mantine/core';
import type { ReactNode } from 'react';
import { type Property, type WidgetProps, field } from '../forms/model.js';
import { BITS, PERMISSIONS } from '../session/rights.js';
import { humanize } from '../ui/text.js';

type Masks = Record<string, number>;
type Line = [key: string, title: string];

const ALL = 127;

/** With `hasOwn`, a line with no permission differs from one that is left out. */
export function matrixField(
  name: string,
  lines: Line[],
  more: Partial<Property>,
  hasOwn = false,
): Property {
  return field(name, 'matrix', { ...more, params: { widget: Matrix, lines, hasOwn } });
}

function Matrix({
  property,
  input: { disabled, ...wrapper },
  value = {},
  onChange,
}: WidgetProps<Masks>): ReactNode {
  const { lines, hasOwn } = property.params as { lines: Line[]; hasOwn: boolean };
  const set = (key: string, mask: number | undefined): void => {
    const others = Object.entries(value).filter(([each]) => each !== key);
    onChange(
      Object.fromEntries(
        mask === undefined || (mask === 0 && !hasOwn) ? others : [...others, [key, mask]],
      ),
    );
  };
  const box = (label: string, checked: boolean, change: () => void): ReactNode => (
    <Table.Td key={label}>
      <Checkbox
        size="xs"
        aria-label={label}
        w="fit-content"
        mx="auto"
        {...{ checked, disabled }}
        onChange={change}
      />
    </Table.Td>
  );
  return (
    <Input.Wrapper {...wrapper} labelElement="div">
      <Table.ScrollContainer minWidth={480} type="native" tabIndex={0}>
        <Table highlightOnHover horizontalSpacing={5} fz="sm">
          <Table.Thead>
            <Table.Tr>
              <Table.Td />
              {[hasOwn ? 'own rights' : 'all', ...PERMISSIONS].map((name) => (
                <Table.Th key={name} ta="center">
                  {name === 'live' ? 'Publish' : humanize(name)}
                </Table.Th>
              ))}
            </Table.Tr>
          </Table.Thead>
          <Table.Tbody>
            {lines.map(([key, title]) => {
              const mask = value[key];
              return (
                <Table.Tr key={key}>
                  <Table.Th scope="row" fw={400}>
                    {title}
                  </Table.Th>
                  {hasOwn
                    ? box(`${title}: own rights`, mask !== undefined, () =>
                        set(key, mask === undefined ? 0 : undefined),
                      )
                    : box(`${title}: all`, mask === ALL, () => set(key, mask === ALL ? 0 : ALL))}
                  {PERMISSIONS.map((name) =>
                    box(`${title}: ${name}`, ((mask ?? 0) & BITS[name]) !== 0, () =>
                      set(key, (mask ?? 0) ^ BITS[name]),
                    ),
                  )}
                </Table.Tr>
              );
            })}
          </Table.Tbody>
        </Table>
      </Table.ScrollContainer>
    </Input.Wrapper>
  );
}

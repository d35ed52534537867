import { Text } from '@mantine/core';
import { type CSSProperties, Fragment, type ReactNode, Suspense, createContext, use } from 'react';
import { Condition } from '#conditions';
import { Contained, Loading } from '../ui/states.js';
import { humanize, say } from '../ui/text.js';
import {
  type Appearance,
  type FieldSet,
  type Layout,
  type Property,
  type Values,
  type WidgetProps,
  useForm,
  withValue,
} from './model.js';

/* eslint-disable-next-line @typescript-eslint/no-explicit-any -- each takes the values of its own type */
export type Widget = (props: WidgetProps<any>) => ReactNode;

/** Widgets hold fields in turn, so they are handed in rather than imported. */
export const WidgetContext = createContext<(property: Property) => Widget>(() => () => null);

/** The values that hold a field, as `__parent` in conditions. */
const HolderContext = createContext<Values | undefined>(undefined);

export const useHolder = (): Values => use(HolderContext) ?? {};

const conditions = new Map<string, Condition>();

function holds(source: string, scope: Values): boolean | undefined {
  if (!conditions.has(source)) conditions.set(source, new Condition(source));
  return conditions.get(source)!.holds(scope);
}

export function labelOf({ name, title }: Pick<Appearance, 'name' | 'title'>): string {
  return say(title) || humanize(name);
}

interface FieldsProps {
  set: FieldSet;
  values: Values;
  onChange: (values: Values) => void;
  path: string;
  disabled?: boolean;
}

/** A set of fields on the grid of twelve columns. */
export function Fields({ set, values, onChange, path, disabled }: FieldsProps): ReactNode {
  const form = useForm();
  const widgetOf = use(WidgetContext);
  const holder = { ...values, __parent: use(HolderContext) };
  const scope = { ...form.scope, __parent: holder };

  function renderField(property: Property, isDisabled: boolean): ReactNode {
    const { name } = property;
    const own = path ? `${path}.${name}` : name;
    const Widget = widgetOf(property);
    const isShared = form.isMultilingual && property.multilingual === false && path === 'fields';
    const input = {
      label: labelOf(property),
      description:
        [say(property.info), isShared && 'The same in every language'].filter(Boolean).join('. ') ||
        undefined,
      placeholder: say(property.placeholder) || undefined,
      // An entry of a list has no field of its own.
      error:
        form.errors.get(own) ??
        [...form.errors].find(
          ([at]) => at.startsWith(own) && /^(\.ids?)?(\.\d+)?$/.test(at.slice(own.length)),
        )?.[1],
      required: property.mandatory ?? false,
      disabled: isDisabled,
    };
    return (
      <Contained>
        <Suspense fallback={<Loading />}>
          <Widget
            property={property}
            path={own}
            input={input}
            value={values[name] ?? undefined}
            onChange={(value) => onChange(withValue(values, name, value))}
          />
        </Suspense>
      </Contained>
    );
  }

  function renderLayout(layout: Layout, isAllDisabled: boolean): ReactNode {
    const cells = layout.map((entry) => {
      const item =
        typeof entry === 'string' ? set.properties.find(({ name }) => name === entry) : entry;
      if (!item || ('type' in item && item.type === 'constant')) return null;
      if (item.visibleCondition && holds(item.visibleCondition, scope) === false) return null;
      const isDisabled =
        isAllDisabled || Boolean(item.disabledCondition && holds(item.disabledCondition, scope));
      const inner =
        'layout' in item ? renderLayout(item.layout, isDisabled) : renderField(item, isDisabled);
      return (
        inner && (
          <Fragment key={item.name}>
            <div className="cell" style={span(item.colspan)} data-field={item.name}>
              {'layout' in item ? (
                <fieldset className="section">
                  <legend>{labelOf(item)}</legend>
                  {say(item.info) && (
                    <Text size="xs" c="dimmed" mb="xs">
                      {say(item.info)}
                    </Text>
                  )}
                  {inner}
                </fieldset>
              ) : (
                inner
              )}
            </div>
            {'type' in item && Boolean(item.spaceAfter) && (
              <div className="cell" style={span(item.spaceAfter)} />
            )}
          </Fragment>
        )
      );
    });
    return (
      cells.some(Boolean) && (
        <div className="fields">
          <div className="grid">{cells}</div>
        </div>
      )
    );
  }

  const layout = set.layout ?? set.properties.map(({ name }) => name);
  return (
    <HolderContext value={holder}>
      {renderLayout(layout, Boolean(disabled || form.disabled))}
    </HolderContext>
  );
}

function span(columns = 12): CSSProperties {
  return { '--span': columns } as CSSProperties;
}

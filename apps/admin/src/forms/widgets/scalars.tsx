import {
  Checkbox,
  ColorInput,
  JsonInput,
  MultiSelect,
  NativeSelect,
  NumberInput,
  PasswordInput,
  Switch,
  TagsInput,
  TextInput,
  Textarea,
} from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { say, shown } from '../../ui/text.js';
import { type WidgetProps, listIn, objectIn } from '../model.js';

type Text = WidgetProps<string>;

const textIn = (value: unknown): string => (typeof value === 'string' ? value : shown(value));

function bound({ input, value, onChange }: Text): object {
  return {
    ...input,
    value: textIn(value),
    onChange: ({ target }: { target: { value: string } }) => onChange(target.value || null),
  };
}

export function line(type = 'text'): (props: Text) => ReactNode {
  return function Line(props) {
    return <TextInput type={type} {...bound(props)} />;
  };
}

export function Area(props: Text): ReactNode {
  const font =
    props.property.type === 'markdown' ? { input: { fontFamily: 'monospace' } } : undefined;
  return <Textarea autosize minRows={font ? 6 : 2} maxRows={24} styles={font} {...bound(props)} />;
}

export function Password(props: Text): ReactNode {
  return <PasswordInput autoComplete="new-password" {...bound(props)} />;
}

export function Colour({ input, value, onChange }: Text): ReactNode {
  return (
    <ColorInput
      {...input}
      withEyeDropper={false}
      fixOnBlur={false}
      value={textIn(value)}
      onChange={(next) => onChange(next || null)}
    />
  );
}

/** The input leaves out seconds that are zero, and the server wants them. */
export function Moment({ input, value, onChange, property: { type } }: Text): ReactNode {
  const whole = (text: string): string => (/(^|T)\d\d:\d\d$/.test(text) ? `${text}:00` : text);
  const kind = type === 'datetime' ? 'datetime-local' : type;
  const short = textIn(value).replace(/(?<=\d\d:\d\d):00$/, '');
  return (
    <TextInput
      type={kind}
      {...input}
      value={typeof value === 'string' ? short : ''}
      onChange={({ target }) => onChange(whole(target.value) || null)}
    />
  );
}

/** A time with a zone, shown in the browser's. */
export function Instant({ input, value, onChange }: Text): ReactNode {
  const time = new Date(value ?? NaN);
  const local = Number.isNaN(time.getTime())
    ? ''
    : new Date(+time - time.getTimezoneOffset() * 60_000).toISOString().slice(0, 16);
  const change = (text: string): void =>
    onChange(Number.isNaN(Date.parse(text)) ? null : new Date(text).toISOString());
  return (
    <TextInput
      type="datetime-local"
      {...input}
      value={local}
      onChange={({ target }) => change(target.value)}
    />
  );
}

export function Numeric({
  input,
  value,
  onChange,
  property: { params = {} },
}: WidgetProps<number>): ReactNode {
  // "1." and "-" are on their way to being numbers.
  const [typed, setTyped] = useState<string>();
  const change = (next: string | number): void => {
    setTyped(typeof next === 'string' ? next : undefined);
    onChange(next === '' || Number.isNaN(Number(next)) ? null : Number(next));
  };
  return (
    <NumberInput
      {...input}
      hideControls
      step={Number(params.step ?? 1)}
      value={typed ?? value ?? ''}
      onChange={change}
      onBlur={() => setTyped(undefined)}
    />
  );
}

export function Flag({
  input: { label, description, error, disabled },
  value,
  onChange,
  property,
}: WidgetProps<boolean>): ReactNode {
  const Box = property.params?.type === 'toggler' ? Switch : Checkbox;
  return (
    <Box
      {...{ label, description, error, disabled }}
      checked={value === true}
      onChange={({ target }) => onChange(target.checked)}
    />
  );
}

type Option = string | number | boolean;

export function optionsOf(values: unknown): { value: string; label: string; raw: Option }[] {
  const all =
    typeof values === 'string'
      ? values.split(',').map((part) => part.trim())
      : listIn(values as unknown[]);
  const options = all.map((each) => {
    const { name = each, title } = objectIn(each);
    return {
      value: `${name as Option}`,
      label: say(title) || `${name as Option}`,
      raw: name as Option,
    };
  });
  return options.filter(
    ({ value }, at) => options.findIndex((other) => other.value === value) === at,
  );
}

const LineOfText = line();

/** Where the options are not known, any text will do. */
export function OneOf(props: WidgetProps<Option>): ReactNode {
  const { input, value, onChange, property } = props;
  if (property.params?.values === undefined) return <LineOfText {...(props as Text)} />;
  const options = optionsOf(property.params.values).filter((option) => option.value !== '');
  const own = `${value ?? ''}`;
  const isKnown = options.some((option) => option.value === own);
  const data = [
    ...(input.required && isKnown ? [] : [{ value: '', label: input.placeholder ?? '' }]),
    ...options.map(({ value, label }) => ({ value, label })),
    ...(isKnown || !own ? [] : [own]),
  ];
  return (
    <NativeSelect
      {...input}
      data={data}
      value={own}
      onChange={({ target }) =>
        onChange(options.find((option) => option.value === target.value)?.raw ?? null)
      }
    />
  );
}

export function Several({ input, value, onChange, property }: WidgetProps<Option[]>): ReactNode {
  const { values, suggestions } = property.params ?? {};
  const options = optionsOf(values ?? suggestions);
  const data = options.map(({ value, label }) => ({ value, label }));
  const change = (chosen: string[]): void =>
    onChange(chosen.map((each) => options.find((option) => option.value === each)?.raw ?? each));
  const common = { ...input, data, value: listIn(value).map(String), onChange: change };
  return values === undefined ? (
    <TagsInput placeholder="Type, then press Enter" {...common} />
  ) : (
    <MultiSelect searchable hidePickedOptions {...common} />
  );
}

/** For a project's own type that has no widget. */
export function Json({ input, value, onChange }: WidgetProps<unknown>): ReactNode {
  const [text, setText] = useState(value === undefined ? '' : JSON.stringify(value, null, 2));
  const change = (next: string): void => {
    setText(next);
    try {
      onChange(next.trim() === '' ? null : JSON.parse(next));
    } catch {
      // The input says so itself.
    }
  };
  return (
    <JsonInput
      {...input}
      autosize
      minRows={2}
      validationError="Is not valid JSON, and will not be saved"
      value={text}
      onChange={change}
    />
  );
}

import { CloseButton, NativeSelect, TextInput } from '@mantine/core';
import { useDebouncedCallback } from '@mantine/hooks';
import { Search } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { useSearchParams } from 'wouter';
import { type Query, withQuery } from '../api/http.js';

export type Params = Record<string, string | undefined>;

/** A view's state, in its URL. Any change but that of the page leads to the first page. */
export function useUrlState(): [Params, (changes: Query) => void] {
  const [params] = useSearchParams();
  const change = (changes: Query): void => {
    const present = Object.fromEntries(new URLSearchParams(location.search));
    history.replaceState(
      null,
      '',
      withQuery(location.pathname, { ...present, page: null, ...changes }),
    );
  };
  return [Object.fromEntries(params), change];
}

interface SearchProps {
  label?: string;
  value: string | undefined;
  onChange: (value: string) => void;
  isWide?: boolean;
}

export function SearchBox({
  label = 'Search',
  value = '',
  onChange,
  isWide,
}: SearchProps): ReactNode {
  const [text, setText] = useState(value);
  const settle = useDebouncedCallback(onChange, 250);
  const type = (next: string): void => {
    setText(next);
    settle(next);
  };
  return (
    <TextInput
      role="searchbox"
      aria-label={label}
      placeholder={label}
      flex={isWide ? 1 : undefined}
      maxLength={200}
      leftSection={<Search size={15} />}
      rightSection={
        text && <CloseButton size="sm" aria-label="Clear the search" onClick={() => type('')} />
      }
      value={text}
      onChange={({ target }) => type(target.value)}
    />
  );
}

interface ChoiceProps {
  label: string;
  value: string | undefined;
  options: (string | [value: string, label: string])[];
  onChange: (value: string) => void;
}

/** A choice in a toolbar, where the chosen value says enough. */
export function Choice({ label, value, options, onChange }: ChoiceProps): ReactNode {
  const data = options.map((each) =>
    typeof each === 'string' ? each : { value: each[0], label: each[1] },
  );
  return (
    <NativeSelect
      aria-label={label}
      title={label}
      data={data}
      value={value}
      onChange={({ target }) => onChange(target.value)}
    />
  );
}

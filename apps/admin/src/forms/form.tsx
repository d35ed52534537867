import { Alert, Button, Group, Stack } from '@mantine/core';
import { modals } from '@mantine/modals';
import { dequal } from 'dequal';
import { type ReactNode, useState } from 'react';
import { ApiError } from '../api/http.js';
import { refresh } from '../api/queries.js';
import { useLeaveGuard } from '../app/unsaved.js';
import { Fields } from './fields.js';
import {
  type FieldSet,
  FormContext,
  type FormState,
  type Property,
  type Values,
  defaultsOf,
} from './model.js';

export function errorsOf(error: unknown): Map<string, string> {
  return new Map(
    error instanceof ApiError ? error.errors.map(({ path, message }) => [path, message]) : [],
  );
}

/** Brings the first field that was refused into sight. */
export function showFirstError(): void {
  setTimeout(
    () =>
      document.querySelector('.mantine-InputWrapper-error')?.scrollIntoView({ block: 'center' }),
    50,
  );
}

interface FormProps extends Pick<FormState, 'tree' | 'locale' | 'disabled'> {
  fields: Property[] | FieldSet;
  initial?: object;
  path?: string;
  label?: string;
  /** For a form that is not a dialog's. */
  guardsWork?: boolean;
  onSubmit: (values: Values) => Promise<unknown>;
  more?: ReactNode;
}

/** A whole form, with the server's refusals at their fields. */
export function Form({
  fields,
  initial,
  path = '',
  label = 'Save',
  guardsWork,
  onSubmit,
  more,
  ...state
}: FormProps): ReactNode {
  const set = Array.isArray(fields) ? { properties: fields } : fields;
  const [saved, setSaved] = useState<Values>({ ...defaultsOf(set), ...initial });
  const [values, setValues] = useState(saved);
  const [error, setError] = useState<Error>();
  const [isBusy, setBusy] = useState(false);
  useLeaveGuard(Boolean(guardsWork) && !isBusy && !dequal(values, saved));

  async function submit(): Promise<void> {
    setBusy(true);
    try {
      await onSubmit(values);
      setSaved(values);
      setError(undefined);
      void refresh();
    } catch (thrown) {
      setError(thrown as Error);
      showFirstError();
    }
    setBusy(false);
  }

  const errors = errorsOf(error);
  const names = set.properties.map(({ name }) => (path ? `${path}.${name}` : name));
  const isAtFields = errors.size > 0 && [...errors.keys()].every((at) => names.includes(at));
  return (
    // A picker's dialog has a form of its own, whose events React hands on to this one.
    <form
      noValidate
      onSubmit={(event) => (event.preventDefault(), event.stopPropagation(), void submit())}
    >
      <FormContext value={{ ...state, errors, scope: values }}>
        <Stack>
          <Fields set={set} values={values} onChange={setValues} path={path} />
          {error && !isAtFields && <Alert color="red">{error.message}</Alert>}
          <Group>
            {!state.disabled && (
              <Button type="submit" loading={isBusy}>
                {label}
              </Button>
            )}
            {more}
          </Group>
        </Stack>
      </FormContext>
    </form>
  );
}

/** Asks for a form in a dialog, which closes once that has been taken. */
export function ask(title: string, { onSubmit, ...props }: FormProps, intro?: string): void {
  const id: string = modals.open({
    title,
    size: 'lg',
    closeOnClickOutside: false,
    closeOnEscape: !JSON.stringify(props.fields).includes('selection'),
    children: (
      <>
        {intro && <p>{intro}</p>}
        <Form {...props} onSubmit={(values) => onSubmit(values).then(() => modals.close(id))} />
      </>
    ),
  });
}

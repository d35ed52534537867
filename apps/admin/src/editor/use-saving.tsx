import { Alert, Button, Group, List, Modal, Text } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { ApiError } from '../api/http.js';
import { errorsOf, showFirstError } from '../forms/form.js';
import type { Values } from '../forms/model.js';
import { applied, differencesOf } from './changes.js';
import { Differences, nameOfPath } from './differences.js';
import type { Stored, WorkingCopy } from './use-working-copy.js';

const EDIT_CONFLICT = 1103;

export interface Saver<Action> {
  /** Saves, provided that what is stored still has this hash. */
  put(changes: Values, hash: string, action: Action): Promise<Stored>;
  read(): Promise<Stored & { by?: string | null }>;
  onSaved?(action: Action): void;
}

interface Saving<Action> {
  save: (action: Action) => void;
  busyWith: Action | undefined;
  errors: Map<string, string>;
  /** Refusals and conflicts, for above the form. */
  notices: ReactNode;
}

export function useSaving<Action>(copy: WorkingCopy, saver: Saver<Action>): Saving<Action> {
  const [busyWith, setBusyWith] = useState<Action>();
  const [error, setError] = useState<Error>();
  const [conflict, setConflict] = useState<{
    theirs: Stored & { by?: string | null };
    action: Action;
  }>();
  const [setAside, putAside] = useState<Values>();
  const { changes, values, base } = copy;

  async function save(action: Action, hash = base.hash): Promise<void> {
    setBusyWith(action);
    setConflict(undefined);
    try {
      copy.saved(await saver.put(changes, hash, action), values);
      setError(undefined);
      saver.onSaved?.(action);
    } catch (thrown) {
      const isConflict = thrown instanceof ApiError && thrown.problem.code === EDIT_CONFLICT;
      const theirs = isConflict && (await saver.read().catch(() => undefined));
      if (theirs) setConflict({ theirs, action });
      else setError(thrown as Error);
      showFirstError();
    }
    setBusyWith(undefined);
  }

  function reload(theirs: Stored): void {
    if (copy.isDirty) putAside(changes);
    copy.reset(theirs);
    setConflict(undefined);
  }

  const errors = errorsOf(error);
  const notices = (
    <>
      {error && (
        <Alert color="red" title="It was not saved">
          {errors.size === 0 ? (
            error.message
          ) : (
            <List size="sm">
              {[...errors].slice(0, 8).map(([path, message]) => (
                <List.Item key={path}>
                  {nameOfPath(path)}: {message}
                </List.Item>
              ))}
            </List>
          )}
        </Alert>
      )}
      {copy.isBehind && (
        <Alert color="yellow">
          Someone else has saved this meanwhile. When you save, you will see what differs.
        </Alert>
      )}
      {setAside && (
        <Alert
          color="yellow"
          withCloseButton
          closeButtonLabel="Forget my changes"
          onClose={() => putAside(undefined)}
        >
          Your own changes are set aside.
          <Button
            ml="sm"
            size="compact-sm"
            variant="default"
            onClick={() => (copy.setValues(applied(values, setAside)), putAside(undefined))}
          >
            Bring them back
          </Button>
        </Alert>
      )}
      {conflict && (
        <Modal
          opened
          size="xl"
          title={`${conflict.theirs.by ?? 'Someone else'} has saved first`}
          onClose={() => setConflict(undefined)}
        >
          <Differences
            titles={['Theirs', 'Yours']}
            differences={differencesOf(conflict.theirs.values, values)}
          />
          <Text size="sm" c="dimmed" my="md">
            Overwriting replaces the fields that you have edited, and keeps their other changes.
          </Text>
          <Group justify="end">
            <Button variant="default" onClick={() => reload(conflict.theirs)}>
              Reload theirs
            </Button>
            <Button color="red" onClick={() => void save(conflict.action, conflict.theirs.hash)}>
              Overwrite with mine
            </Button>
          </Group>
        </Modal>
      )}
    </>
  );
  return { save: (action) => void save(action), busyWith, errors, notices };
}

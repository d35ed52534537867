import { useEffect, useState } from 'react';
import { useLeaveGuard } from '../app/unsaved.js';
import type { Values } from '../forms/model.js';
import { useUser } from '../session/rights.js';
import { applied, changesOf } from './changes.js';

/** What is stored, as it was read. */
export interface Stored {
  hash: string;
  values: Values;
}

interface State {
  base: Stored;
  values: Values;
}

export interface WorkingCopy extends State {
  changes: Values;
  isDirty: boolean;
  /** Whether someone else has saved since editing began. */
  isBehind: boolean;
  setValues: (values: Values) => void;
  /** After a save of `sent`. What was typed meanwhile stays. */
  saved: (now: Stored, sent: Values) => void;
  reset: (to: Stored) => void;
}

const isEmpty = (changes: Values): boolean => Object.keys(changes).length === 0;

/** Unsaved values follow what is stored until they are edited, and outlive a reload of the page. */
export function useWorkingCopy(
  name: string,
  stored: Stored,
  survives: (url: URL) => boolean,
): WorkingCopy {
  const slot = `${useUser().id} ${name}`;
  const [state, setState] = useState<State>(
    () =>
      (JSON.parse(sessionStorage.getItem(slot) ?? 'null') as State | null) ?? {
        base: stored,
        values: stored.values,
      },
  );
  const [seen, setSeen] = useState<string>();
  const { base, values } = state;
  const changes = changesOf(base.values, values);
  const isDirty = !isEmpty(changes);
  const isBehind = base.hash !== stored.hash && !isEmpty(changesOf(base.values, stored.values));

  const now = JSON.stringify(stored);
  if (seen !== now) {
    setSeen(now);
    if (!isDirty) setState({ base: stored, values: stored.values });
    else if (!isBehind) setState({ base: stored, values });
  }

  useEffect(() => {
    try {
      if (isDirty) sessionStorage.setItem(slot, JSON.stringify(state));
      else sessionStorage.removeItem(slot);
    } catch {
      // With the storage full, the warning on leaving is what is left.
    }
  }, [slot, state, isDirty]);
  useLeaveGuard(isDirty, { survives, discard: () => sessionStorage.removeItem(slot) });

  return {
    ...state,
    changes,
    isDirty,
    isBehind: isDirty && isBehind,
    setValues: (next) => setState((before) => ({ ...before, values: next })),
    saved(next, sent) {
      sessionStorage.removeItem(slot);
      setState((before) => ({
        base: next,
        values: applied(next.values, changesOf(sent, before.values)),
      }));
    },
    reset: (to) => setState({ base: to, values: to.values }),
  };
}

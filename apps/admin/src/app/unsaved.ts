import { useEffect } from 'react';
import type { AroundNavHandler } from 'wouter';
import { confirm } from '../ui/actions.js';

interface Work {
  /** Whether the work survives going there, as it does between the tabs of an editor. */
  survives(url: URL): boolean;
  discard(): void;
}

const unsaved = new Set<Work>();

addEventListener('beforeunload', (event) => unsaved.size > 0 && event.preventDefault());

export const guardNavigation: AroundNavHandler = (navigate, to, options) => {
  const atRisk = [...unsaved].filter((work) => !work.survives(new URL(to, location.href)));
  if (atRisk.length === 0 || (options?.state as { isSaved?: boolean } | undefined)?.isSaved)
    return navigate(to, options);
  void confirm(
    'Leave without saving?',
    'Your changes have not been saved.',
    'Discard changes',
  ).then((leaves) => {
    if (!leaves) return;
    for (const work of atRisk) work.discard();
    navigate(to, options);
  });
};

/** For going on right after a save, before the form has heard of it. */
export const AFTER_SAVE = { state: { isSaved: true } };

export function useLeaveGuard(isDirty: boolean, work: Partial<Work> = {}): void {
  useEffect(() => {
    if (!isDirty) return;
    const own = { survives: () => false, discard: () => undefined, ...work };
    unsaved.add(own);
    return () => void unsaved.delete(own);
  });
}

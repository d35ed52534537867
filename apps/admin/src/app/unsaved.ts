import { useEffect } from 'react';
import type { AroundNavHandler } from 'wouter';
import { confirm } from '../ui/actions.js';

interface Work {
  url: string;
  /** Whether the work survives going there, as it does between the tabs of an editor. */
  survives(url: URL): boolean;
  discard(): void;
}

const unsaved = new Set<Work>();

addEventListener('beforeunload', (event) => unsaved.size > 0 && event.preventDefault());

const atRiskOf = (to: string): Work[] =>
  [...unsaved].filter((work) => !work.survives(new URL(to, location.href)));

function askToLeave(atRisk: Work[], leave: () => void): void {
  void confirm(
    'Leave without saving?',
    'Your changes have not been saved.',
    'Discard changes',
  ).then((leaves) => {
    if (!leaves) return;
    for (const work of atRisk) work.discard();
    unsaved.clear();
    leave();
  });
}

export const guardNavigation: AroundNavHandler = (navigate, to, options) => {
  const atRisk = (options?.state as { isSaved?: boolean } | undefined)?.isSaved ? [] : atRiskOf(to);
  if (atRisk.length === 0) navigate(to, options);
  else askToLeave(atRisk, () => navigate(to, options));
};

// The browser's Back cannot be refused, so it is undone before the router hears of it.
addEventListener('popstate', (event) => {
  const atRisk = atRiskOf(location.href);
  if (!atRisk[0]) return;
  event.stopImmediatePropagation();
  history.pushState(null, '', atRisk[0].url);
  askToLeave(atRisk, () => history.back());
});

/** For going on right after a save, before the form has heard of it. */
export const AFTER_SAVE = { state: { isSaved: true } };

export function useLeaveGuard(isDirty: boolean, work: Partial<Work> = {}): void {
  useEffect(() => {
    if (!isDirty) return;
    const own = { url: location.href, survives: () => false, discard: () => undefined, ...work };
    unsaved.add(own);
    return () => void unsaved.delete(own);
  });
}

import { Problem, type Status, type WorkflowAction } from '#contracts';
import type { TranslationDoc } from '../store/documents.js';

interface Transition {
  /** `live`: any status, as long as there is a live version. */
  from: readonly Status[] | 'live';
  to: Status;
  live: 'kept' | 'replaced' | 'removed';
}

const editable = ['draft', 'pending', 'published'] as const;

const transitions: Record<WorkflowAction | 'save', Transition> = {
  save: { from: editable, to: 'draft', live: 'kept' },
  review: { from: ['draft'], to: 'pending', live: 'kept' },
  reject: { from: ['pending'], to: 'draft', live: 'kept' },
  publish: { from: editable, to: 'published', live: 'replaced' },
  unpublish: { from: 'live', to: 'draft', live: 'removed' },
  archive: { from: 'live', to: 'archived', live: 'removed' },
  unarchive: { from: ['archived'], to: 'draft', live: 'removed' },
};

export class TransitionNotAllowed extends Problem {
  constructor(action: string, reason: string) {
    super(409, 'transition-not-allowed', `Cannot ${action} a node that ${reason}.`);
  }
}

export function transition(
  translation: TranslationDoc,
  action: WorkflowAction | 'save',
  now: string,
): TranslationDoc {
  const { from, to, live } = transitions[action];
  const { status, working, publishedAt } = translation;
  if (from === 'live' && !translation.live) {
    throw new TransitionNotAllowed(action, 'has no live version');
  }
  if (from !== 'live' && !from.includes(status)) {
    throw new TransitionNotAllowed(action, `has the status ${status}`);
  }
  // A correction does not take a page out of review.
  const next = { ...translation, status: action === 'save' && status === 'pending' ? status : to };
  // Every decision on a draft replaces the plan to publish it.
  if (action !== 'save' && action !== 'review') next.publishAt = null;
  if (live === 'replaced') return { ...next, live: working, publishedAt: publishedAt ?? now };
  return live === 'removed' ? { ...next, live: null, unpublishAt: null } : next;
}

import type { ContentEvent } from '#contracts';

export function byTree(events: readonly ContentEvent[]): Map<string, ContentEvent[]> {
  const groups = new Map<string, ContentEvent[]>();
  for (const event of events) {
    const group = groups.get(event.data.tree);
    if (group) group.push(event);
    else groups.set(event.data.tree, [event]);
  }
  return groups;
}

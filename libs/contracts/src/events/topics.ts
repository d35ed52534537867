import type { Topic } from './cloud-event.js';
import { CONTENT_TOPIC } from './content.js';
import { DEAD_LETTER_TOPIC } from './dead-letters.js';
import { MEDIA_TOPIC } from './media.js';
import { TREE_TOPIC } from './projection.js';
import { SECURITY_TOPIC } from './security.js';
import { TRASH_REQUESTS_TOPIC, TRASH_TOPIC } from './trash.js';

export const TOPICS: readonly Pick<Topic, 'name' | 'compacted'>[] = [
  CONTENT_TOPIC,
  TREE_TOPIC,
  TRASH_TOPIC,
  TRASH_REQUESTS_TOPIC,
  SECURITY_TOPIC,
  MEDIA_TOPIC,
  DEAD_LETTER_TOPIC,
];

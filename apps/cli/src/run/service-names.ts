export const SERVICE_NAMES = [
  'security',
  'content',
  'tree',
  'trash',
  'cache',
  'search',
  'media',
  'gateway',
] as const;

export type ServiceName = (typeof SERVICE_NAMES)[number];

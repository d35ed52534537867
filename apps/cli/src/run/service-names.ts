export const SERVICE_NAMES = ['security', 'content', 'tree', 'cache', 'gateway'] as const;

export type ServiceName = (typeof SERVICE_NAMES)[number];

export const SERVICE_NAMES = ['security', 'content', 'tree', 'trash', 'cache', 'gateway'] as const;

export type ServiceName = (typeof SERVICE_NAMES)[number];

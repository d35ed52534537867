import type { OpenAPIObject } from '@nestjs/swagger';

/** Adds the header to each write that needs a login. */
export function documentKeys(document: OpenAPIObject): OpenAPIObject {
  for (const { post, put, delete: remove } of Object.values(document.paths)) {
    for (const operation of [post, put, remove]) {
      if (!operation || !('x-needs' in operation)) continue;
      (operation.parameters ??= []).push({
        name: 'Idempotency-Key',
        in: 'header',
        description: 'Sent again with the same key within a day, the request takes effect once',
        schema: { type: 'string', pattern: '^[!-~]{1,255}$' },
      });
    }
  }
  return document;
}

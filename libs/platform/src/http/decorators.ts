import { HttpCode, SetMetadata, applyDecorators, type ExecutionContext } from '@nestjs/common';
import { ApiOperation, ApiResponse } from '@nestjs/swagger';
import type { z } from 'zod';
import { problemDetails } from '#contracts';

const PUBLIC = Symbol('public');

/** Opens a route to anyone. Every route without it needs a token. */
export function Public(): ClassDecorator & MethodDecorator {
  return SetMetadata(PUBLIC, true);
}

export function isPublic(context: ExecutionContext): boolean {
  return [context.getHandler(), context.getClass()].some((target) =>
    Reflect.hasMetadata(PUBLIC, target),
  );
}

/** Sets a route's status and documents it. */
export function Answers(status: number, summary: string, schema?: z.ZodType): MethodDecorator {
  return applyDecorators(
    HttpCode(status),
    ApiOperation({ summary }),
    ApiResponse({ status, description: 'Success', ...(schema && { standardSchema: schema }) }),
    ApiResponse({ status: 'default', description: 'A problem', standardSchema: problemDetails }),
  );
}

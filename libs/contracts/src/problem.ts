import { z } from 'zod';

export interface FieldError {
  path: string;
  message: string;
}

export const problemDetails = z
  .object({
    type: z.string(),
    title: z.string(),
    status: z.int(),
    detail: z.string(),
    code: z.int().optional(),
    challenge: z.string().optional().describe('For /login/second-factor'),
    method: z.string().optional().describe('That of the second factor'),
    errors: z.array(z.object({ path: z.string(), message: z.string() })).optional(),
  })
  .meta({ id: 'Problem' });
export type ProblemDetails = z.infer<typeof problemDetails>;

/** A refusal that its caller can act on. It leaves the platform as RFC 9457 problem details. */
export class Problem extends Error {
  readonly headers: Record<string, string> = {};
  constructor(
    readonly status: number,
    readonly kind: string,
    detail: string,
    readonly extra: Pick<ProblemDetails, 'code' | 'errors' | 'challenge' | 'method'> = {},
  ) {
    super(detail);
  }

  /** One that another service has sent. */
  static from({ status, type, detail, code, errors }: ProblemDetails): Problem {
    return new Problem(status, type.slice(type.lastIndexOf(':') + 1), detail, { code, errors });
  }

  /** The same problem, saying where it was met. */
  at(where: string): Problem {
    return new Problem(this.status, this.kind, `${where}: ${this.message}`, this.extra);
  }

  toJSON(): ProblemDetails {
    return {
      type: `urn:coppice:problem:${this.kind}`,
      title: this.kind.charAt(0).toUpperCase() + this.kind.slice(1).replaceAll('-', ' '),
      status: this.status,
      detail: this.message,
      ...this.extra,
    };
  }
}

export class InvalidInput extends Problem {
  constructor(readonly errors: FieldError[]) {
    const named = errors.slice(0, 20).map(({ path, message }) => `${path}: ${message}`);
    super(400, 'invalid-input', named.join('; '), { errors: errors.slice(0, 1000) });
  }

  static at(path: string, message: string): InvalidInput {
    return new InvalidInput([{ path, message }]);
  }
}

export class Unauthorized extends Problem {
  constructor(detail: string) {
    super(401, 'unauthorized', detail);
  }
}

export class Forbidden extends Problem {
  constructor(detail: string) {
    super(403, 'forbidden', detail);
  }

  static lacking(permission: string, where: string): Forbidden {
    return new Forbidden(`You lack the permission "${permission}" ${where}.`);
  }
}

export class TooManyAttempts extends Problem {
  constructor(seconds: number) {
    super(429, 'too-many-attempts', 'There were too many attempts. Try again later.');
    this.headers['retry-after'] = String(seconds);
  }
}

export class NotFound extends Problem {
  constructor(detail: string) {
    super(404, 'not-found', detail);
  }
}

export class Unavailable extends Problem {
  constructor(detail: string) {
    super(503, 'unavailable', detail);
  }
}

export class LimitExceeded extends Problem {
  constructor(detail: string, setting: string) {
    super(setting.endsWith('_BYTES') ? 413 : 422, 'limit-exceeded', `${detail} (${setting}).`);
  }
}

export function parseInput<Output>(
  schema: z.ZodType<Output>,
  value: unknown,
  prefix?: string,
): Output {
  const result = schema.safeParse(value);
  if (!result.success) throw new InvalidInput(fieldErrors(result.error.issues, prefix));
  return result.data;
}

export function fieldErrors(issues: readonly z.core.$ZodIssue[], prefix?: string): FieldError[] {
  return issues.flatMap((issue) => {
    const path = [...(prefix ? [prefix] : []), ...issue.path.map(String)];
    if (issue.code !== 'unrecognized_keys') {
      return [{ path: path.join('.') || 'body', message: issue.message }];
    }
    return issue.keys.map((key) => ({ path: [...path, key].join('.'), message: 'Is not known' }));
  });
}

export interface ProblemDetails {
  type: string;
  title: string;
  status: number;
  detail: string;
  errors?: { path: string; message: string }[];
}

/** Whatever the client throws, but for the reason of an aborted signal. */
export class CoppiceError extends Error {
  override readonly name: string = 'CoppiceError';
  /** 0 if there was no answer. */
  readonly status: number;

  constructor(
    readonly problem: ProblemDetails,
    options?: ErrorOptions,
  ) {
    super(problem.detail, options);
    this.status = problem.status;
  }
}

export class InvalidInputError extends CoppiceError {
  override readonly name = 'InvalidInputError';
  readonly errors = this.problem.errors ?? [];
}

/** A token is missing or wrong, or a realm asks for its password. */
export class UnauthorizedError extends CoppiceError {
  override readonly name = 'UnauthorizedError';
}

export class ForbiddenError extends CoppiceError {
  override readonly name = 'ForbiddenError';
}

/** 404, or 410 from a redirect. */
export class NotFoundError extends CoppiceError {
  override readonly name = 'NotFoundError';
}

export class ConflictError extends CoppiceError {
  override readonly name = 'ConflictError';
}

/** No answer came, or one that says to try again. */
export class UnavailableError extends CoppiceError {
  override readonly name = 'UnavailableError';
}

const BY_STATUS: Record<number, typeof CoppiceError | undefined> = {
  0: UnavailableError,
  400: InvalidInputError,
  401: UnauthorizedError,
  403: ForbiddenError,
  404: NotFoundError,
  409: ConflictError,
  410: NotFoundError,
  429: UnavailableError,
  502: UnavailableError,
  503: UnavailableError,
  504: UnavailableError,
};

/** For an answer that may as well be a proxy's page. */
export function errorOf(
  status: number,
  body: unknown,
  detail: string,
  cause?: unknown,
): CoppiceError {
  const isProblem = typeof (body as Partial<ProblemDetails> | null)?.detail === 'string';
  const problem = {
    type: 'about:blank',
    title: 'Request failed',
    detail,
    ...(isProblem && (body as object)),
    status,
  };
  return new (BY_STATUS[status] ?? CoppiceError)(problem, { cause });
}

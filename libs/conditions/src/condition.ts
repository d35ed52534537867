import jexl from 'jexl';

type JsonObject = Record<string, unknown>;

/** The transforms and operators that Sulu adds to the language. */
const transforms: Record<string, (value: unknown, argument: unknown) => unknown> = {
  length: (value) => (Array.isArray(value) || typeof value === 'string' ? value.length : 0),
  includes: (value, part) =>
    typeof value === 'string'
      ? value.includes(String(part))
      : Array.isArray(value) && value.includes(part),
  values: (value) => Object.values((value ?? {}) as JsonObject),
};
const language = new jexl.Jexl();
language.addTransforms(transforms);
language.addBinaryOp('AND', 10, (left: unknown, right: unknown) => left && right);
language.addBinaryOp('OR', 10, (left: unknown, right: unknown) => left || right);

/** A JEXL expression over a form's values. */
export class Condition {
  private readonly expression: ReturnType<typeof language.compile>;

  /** Throws if the expression is broken. */
  constructor(readonly source: string) {
    this.expression = language.compile(source);
    refuseOpenBrackets(source);
    refuseUnknownCalls(this.expression._getAst());
  }

  /** Undefined if these values make the expression fail. */
  holds(scope: JsonObject): boolean | undefined {
    try {
      return Boolean(this.expression.evalSync(scope));
    } catch {
      return undefined;
    }
  }

  toJSON(): string {
    return this.source;
  }
}

/** JEXL lets an expression end inside a bracket. */
function refuseOpenBrackets(source: string): void {
  const code = source.replace(/"(\\.|[^"\\])*"|'(\\.|[^'\\])*'/g, '');
  if (code.split(/[([{]/).length !== code.split(/[)\]}]/).length) {
    throw new Error('a bracket is not closed');
  }
}

/** JEXL itself would only notice them when it evaluates that branch. */
function refuseUnknownCalls(node: unknown): void {
  if (typeof node !== 'object' || node === null) return;
  const { type, pool, name } = node as JsonObject;
  if (
    type === 'FunctionCall' &&
    !(pool === 'transforms' && Object.hasOwn(transforms, String(name)))
  ) {
    throw new Error(`"${String(name)}" is not known`);
  }
  Object.values(node).forEach(refuseUnknownCalls);
}

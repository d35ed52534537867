import { readFile } from 'node:fs/promises';
import MarkdownIt from 'markdown-it';
import twing, { type TwingEnvironment, type TwingTemplateLoader } from 'twing';
import type { JsonObject } from '#contracts';
import { markup, mendEscaping, textOf } from './escaping.js';
import type { Entry } from './files.js';

/** With HTML off, and links that run scripts refused. */
const markdown = new MarkdownIt({ html: false, linkify: true });

/** Twig's hashes are maps, and so are its lists, in which `filter` leaves gaps. */
function plain(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(plain);
  if (!(value instanceof Map)) return value;
  const entries = [...(value as Map<unknown, unknown>)].map(
    ([name, member]) => [name, plain(member)] as const,
  );
  return entries.length > 0 && entries.every(([name]) => typeof name === 'number')
    ? entries.map(([, member]) => member)
    : Object.fromEntries(entries);
}

/** A set of templates, each parsed once. Its functions get the `Scope` of the render that calls them. */
export class Twig<Scope = undefined> {
  private readonly environment: TwingEnvironment;
  private readonly load: TwingTemplateLoader;
  /** The loader is all that Twing hands on to macros and includes, so each render has its own. */
  private readonly scopes = new WeakMap<TwingTemplateLoader, Scope>();

  constructor(private readonly files: ReadonlyMap<string, Entry>) {
    const environment = twing.createEnvironment(
      {
        exists: (name) => Promise.resolve(files.has(name)),
        resolve: (name) => Promise.resolve(files.has(name) ? name : null),
        isFresh: () => Promise.resolve(true),
        async getSource(name) {
          const path = files.get(name)?.path;
          return path ? twing.createSource(name, await readFile(path, 'utf8')) : null;
        },
      },
      { autoEscapingStrategy: 'html', timezone: 'UTC' },
    );
    this.environment = environment;
    this.load = twing.createTemplateLoader(environment);

    mendEscaping(environment);
    this.addFilter('markdown', [], (_, text) => markup(markdown.render(textOf(text))));
  }

  /** The first of the names that there is a template for. */
  find(...names: (string | null | undefined)[]): string | undefined {
    return names.find((name): name is string => typeof name === 'string' && this.files.has(name));
  }

  addFilter(
    name: string,
    parameters: string[],
    call: (scope: Scope, ...args: never[]) => unknown,
  ): void {
    this.environment.addFilter(twing.createFilter(name, ...this.callable(parameters, call)));
  }

  addFunction(
    name: string,
    parameters: string[],
    call: (scope: Scope, ...args: never[]) => unknown,
  ): void {
    this.environment.addFunction(twing.createFunction(name, ...this.callable(parameters, call)));
  }

  async render(name: string, variables: JsonObject, scope: Scope): Promise<string> {
    const templateLoader: TwingTemplateLoader = (...asked) => this.load(...asked);
    this.scopes.set(templateLoader, scope);
    const template = await this.load(name, null);
    if (!template) throw new Error(`There is no template "${name}".`);
    return template.render(this.environment, variables, { templateLoader });
  }

  private callable(
    parameters: string[],
    call: (scope: Scope, ...args: never[]) => unknown,
  ): [twing.TwingCallable, twing.TwingCallableArgument[]] {
    return [
      async ({ templateLoader }, ...args: unknown[]) =>
        await call(
          this.scopes.get(templateLoader) as Scope,
          ...(args.map((each) => plain(each) ?? undefined) as never[]),
        ),
      parameters.map((name) => ({ name, defaultValue: null })),
    ];
  }
}

import { pathToRegexp } from 'path-to-regexp';
import { z } from 'zod';
import { type ContentQuery, type JsonObject, host, locale, treeKey } from '#contracts';
import type { MailMessage } from '#templates';
import type { Content, Reading } from './delivery.js';
import { aFunction, name } from './shapes.js';

export type { MailMessage };

type Soon<Value> = Value | PromiseLike<Value>;
type Texts = Record<string, string | undefined>;

export type SendMail = (message: MailMessage) => Promise<void>;

/** Gives variables for the template of a page or a block. */
export type Controller = (
  item: Content,
  reading: Reading,
  request: { query: Texts },
) => Soon<JsonObject | void>;

/** What the functions of a route get. All that comes from the request is text. */
export interface RouteCall {
  params: Texts;
  query: Texts;
  /** The fields of a POST. */
  form: Texts;
  /** What the route's `query` has found. */
  items: Content[];
  reading: Reading;
  /** The name of whoever is logged in. Asking makes the answer private. */
  user: () => string | null;
  /** Puts the visitor into a target group by its key, or with null into none. */
  setGroup: (key: string | null) => void;
  mail: SendMail;
}

/** A request, as the rules of target groups see it. */
export interface Hit {
  url: URL;
  referrer: string;
  pageId: string | undefined;
  headers: Record<string, string | string[] | undefined>;
}

const fromCall = <Value>(): z.ZodType<
  (call: RouteCall) => Soon<Value>,
  (call: RouteCall) => Soon<Value>
> => aFunction();

/** Text, in which `:name` stands for a parameter, or a function. */
const computed = z.union(
  [z.string(), fromCall<string | null | undefined>()],
  'Must be text or a function',
);

const path = z
  .string()
  .startsWith('/')
  .superRefine((given, context) => {
    try {
      pathToRegexp(given);
    } catch (error) {
      context.addIssue({
        code: 'custom',
        message: (error as Error).message.replace(/; visit .*/, ''),
      });
    }
  });

const HANDLERS = ['redirect', 'search', 'asset', 'archive', 'spreadsheet', 'pdf'] as const;

const route = z
  .strictObject({
    /** Such as `/products/:code`, `/news{/:page}` or `/docs/*file`; or one for each locale. */
    path: z.union([path, z.record(locale, path)]),
    /** By parameter, what its whole value must match. */
    requirements: z.record(z.string(), z.instanceof(RegExp)).default({}),
    defaults: z.record(z.string(), z.string()).default({}),
    host: host.optional(),
    site: treeKey.optional(),
    login: z.boolean().default(false),
    /** The route answers 404 if this finds nothing. */
    query: fromCall<ContentQuery>().optional(),
    template: computed.optional(),
    variables: fromCall<JsonObject | void>().optional(),
    /** Takes a form. It gives a path to go to, or variables for the template. */
    post: fromCall<string | JsonObject | void>().optional(),
    redirect: computed.optional(),
    status: z.literal([301, 302, 303, 307, 308]).default(302),
    search: z.literal(true).optional(),
    /** A file in `assets/`. */
    asset: computed.optional(),
    /** An entry of a zip file, which is in the project's folder or in the media library. */
    archive: z
      .union([
        z.strictObject({ file: z.string(), entry: computed }),
        z.strictObject({ media: computed, entry: computed }),
      ])
      .optional(),
    /** By heading, the value of each item. The path ends in `.csv` or `.xlsx`. */
    spreadsheet: z.record(z.string(), aFunction<(item: Content) => unknown>()).optional(),
    pdf: z.literal(true).optional(),
    /** Makes it in the background, and keeps it for this long or until its content changes. */
    job: z
      .strictObject({
        seconds: z
          .int()
          .min(1)
          .max(30 * 86_400),
      })
      .optional(),
  })
  .superRefine((given, context) => {
    const refuse = (message: string): void => context.addIssue({ code: 'custom', message });
    const named = HANDLERS.filter((handler) => given[handler] !== undefined);
    if (named.length > 1) refuse(`Can have only one of: ${named.join(', ')}`);
    if (!given.template && (given.pdf || (named.length === 0 && !given.post)))
      refuse(`Needs a template${given.pdf ? '' : ` or one of: ${HANDLERS.join(', ')}`}`);
    if (given.spreadsheet && !given.query) refuse('A spreadsheet needs a query');
    if (given.job && (given.post || given.search)) refuse('A job cannot take a form or a search');
  });
export type Route = z.output<typeof route>;

export interface SetUp {
  /** Calls a route below `/admin/api`. A `Buffer` is sent as a file. It throws if that is refused. */
  admin: <Answer = JsonObject>(
    method: 'GET' | 'POST' | 'PUT' | 'DELETE',
    path: string,
    body?: object,
  ) => Promise<Answer>;
  /** That of the project. */
  folder: string;
}

export const siteShape = {
  /** By name. The first that matches answers, before any page. */
  routes: z.record(name, route).default({}),
  /** By type. */
  controllers: z.record(z.string(), aFunction<Controller>()).default({}),
  /** By name: for every template of a site. */
  variables: z.record(name, aFunction<(reading: Reading) => unknown>()).default({}),
  /** The site shares its origin with the admin, hence no script but its own files. */
  contentSecurityPolicy: z
    .string()
    .regex(/^[ -~]*$/, 'Must be one line')
    .default(
      "default-src 'self'; img-src * data:; media-src *; style-src 'self' 'unsafe-inline'; object-src 'none'; base-uri 'self'",
    ),
  audiences: z
    .strictObject({
      /** By name: conditions of the type `custom`. */
      rules: z
        .record(name, aFunction<(hit: Hit, value: string | undefined) => boolean>())
        .default({}),
      /** Gives a group's key, which beats every rule, or nothing. */
      choose: aFunction<(hit: Hit) => string | undefined | void>().optional(),
    })
    .prefault({}),
  /** Run by `coppice start` and `cluster` until it has once succeeded on their data. */
  setUp: aFunction<(context: SetUp) => unknown>().optional(),
};

import { z } from 'zod';
import type {
  ContentEvent,
  CreateNodeInput,
  JsonObject,
  List,
  NodeAnswer,
  NodeChanges,
  NodeState,
  Permission,
  WorkflowAction,
} from '#contracts';
import { AREAS } from '#contracts';
import type { FieldsDeclaration } from '#schema';
import { deliveryShape } from './delivery.js';
import { aFunction, isFunction, name } from './shapes.js';
import { signOnProviders } from './sign-on.js';
import { type SendMail, siteShape } from './site.js';

export type { ContentEvent };

export interface SaveOptions {
  locale?: string;
  action?: 'draft' | 'review' | 'publish';
}

/** The admin API's nodes, for project code. Its writes are checked like any others. */
export interface Nodes {
  list(tree: string, query?: JsonObject): Promise<List<'nodes', JsonObject>>;
  find(tree: string, ref: string, locale?: string): Promise<NodeAnswer>;
  create(tree: string, input: CreateNodeInput, options?: SaveOptions): Promise<NodeAnswer>;
  update(
    tree: string,
    ref: string,
    changes: NodeChanges,
    options?: SaveOptions,
  ): Promise<NodeAnswer>;
  act(tree: string, ref: string, action: WorkflowAction, locale?: string): Promise<NodeAnswer>;
}

export interface Attempt {
  action: WorkflowAction | 'delete' | 'undelete';
  tree: string;
  /** Null for `delete` and `undelete`, which concern every locale. */
  locale: string | null;
  actor: string;
  /** As it is before the action, with any save that comes with it. */
  node: NodeState;
}

/** Refuses by returning a reason, or false. The tree is locked meanwhile, so it must be quick. */
export type Guard = (attempt: Attempt) => Verdict | Promise<Verdict>;

type Verdict = string | boolean | void;

export interface Subscriber {
  /** Such as `publish` or `move`. If left out, every action but `republish`. */
  actions?: string[];
  trees?: string[];
  /** Gets each event at least once, in the order of its tree. */
  handle(event: ContentEvent, context: { nodes: Nodes; mail: SendMail }): unknown;
}

export interface TaskContext {
  args: JsonObject;
  mail: SendMail;
  nodes: Nodes;
  /** Whether the user who has started it has a permission in a security context. */
  can: (context: string, permission: Permission) => boolean;
  /** Adds a line to the output that is kept. */
  log: (line: unknown) => void;
  /** Aborted when its time is up, or the service stops. */
  signal: AbortSignal;
}

export interface Task {
  title?: string;
  /** A security context in which it takes `view` to see the task, and `add` to run it. */
  context?: string;
  /** After this it counts as failed, and the next one runs. An hour if left out. */
  timeoutSeconds?: number;
  run(context: TaskContext): unknown;
}

export interface TrashedResource {
  resourceId: string;
  title: string;
  /** Whatever it takes to restore it. */
  data: JsonObject;
}

/** Lets a resource that lives outside Coppice use its trash. */
export interface TrashHandler {
  /** What a restore asks for. */
  form?: FieldsDeclaration;
  /** Says what to keep. Delete the resource only once the request has succeeded. */
  store(resource: JsonObject): TrashedResource | Promise<TrashedResource>;
  /** Throw to refuse; the item then stays in the trash. */
  restore(item: TrashedResource, form: JsonObject): unknown;
  remove?(item: TrashedResource): unknown;
}

function having<Shape>(...methods: (keyof Shape & string)[]): z.ZodType<Shape, Shape> {
  return z.custom<Shape>(
    (value) => methods.every((method) => isFunction((value as JsonObject | null)?.[method])),
    `Must be an object with the function ${methods.join(' and ')}`,
  );
}

const extensions = z.object({
  ...deliveryShape,
  ...siteShape,
  /** `module` is a file of the project, which the admin loads for its own widgets and views. */
  admin: z
    .strictObject({
      module: z
        .string()
        .regex(/\.m?js$/, 'Must be a JavaScript file')
        .optional(),
    })
    .prefault({}),
  guards: z.array(aFunction<Guard>()).default([]),
  subscribers: z.record(name, having<Subscriber>('handle')).default({}),
  tasks: z.record(name, having<Task>('run')).default({}),
  trash: z
    .strictObject({
      /** Items are removed for good after this. Without it they stay. */
      retentionDays: z.number().positive().max(36_500).optional(),
      handlers: z.record(name, having<TrashHandler>('store', 'restore')).default({}),
    })
    .prefault({}),
  security: z
    .strictObject({
      /** The project's own security contexts, each with its title. */
      contexts: z
        .record(
          name.refine((given) => !Object.hasOwn(AREAS, given), 'Is a built-in context'),
          z.string(),
        )
        .default({}),
      signOn: signOnProviders,
    })
    .prefault({}),
});

export const extensionsShape = extensions.shape;
export type Extensions = z.output<typeof extensions>;

import { Body, Controller, Get, Param, Post, Query } from '@nestjs/common';
import { z } from 'zod';
import { Actor, Needs, NeedsStaff, type Principal } from '#access';
import { Audited } from '#audit';
import {
  type JobAnswer,
  type List,
  type Paging,
  type TaskInput,
  jobAnswer,
  jsonObject,
  listSchema,
  offsetOf,
  paging,
  taskInput,
  toList,
  wholeList,
} from '#contracts';
import { Answers } from '#platform';
import { Project } from '#project';
import { describeType } from '#schema';
import { answerOf } from '../jobs/job-runner.js';
import { Columns } from '../lists/columns.js';
import { ContentStore } from '../store/content-store.js';
import { ContentApi } from '../written.js';
import { TaskJob } from './task-job.js';

/** A run's output may show whatever its starter may see. */
function startedBy({ isAdministrator, ref }: Principal): object {
  if (isAdministrator) return {};
  return {
    'by.userId': ref?.userId,
    'by.operator': false,
    ...(ref?.role && { 'by.role': ref.role }),
  };
}

@ContentApi('project')
@Controller('admin/api')
export class ProjectController {
  constructor(
    private readonly project: Project,
    private readonly tasks: TaskJob,
    private readonly store: ContentStore,
  ) {}

  @Get('types')
  @NeedsStaff()
  @Answers(
    200,
    "List the project's types, with all that a form needs",
    listSchema('types', jsonObject),
  )
  types(): List<'types', unknown> {
    return wholeList('types', this.project.schema.describe());
  }

  @Get('settings-types')
  @Needs('settings', 'view')
  @Answers(
    200,
    'Describe the global settings and those of a site',
    z.object({ global: jsonObject, site: jsonObject }),
  )
  settingsTypes(): object {
    const { global, site } = this.project.schema.settings;
    return { global: describeType(global), site: describeType(site) };
  }

  @Get('collections')
  @NeedsStaff()
  @Answers(
    200,
    'List the collections, with their types and columns',
    listSchema('collections', jsonObject),
  )
  collections(): List<'collections', object> {
    const { schema } = this.project;
    const described = [...schema.collections.values()].map((collection) => {
      // A list of Sulu's can name columns that it joins from elsewhere, and no row has those.
      const known = new Columns({ schema, ref: { key: collection.key, kind: 'collection' } }, 'en');
      const columns = collection.columns.filter(({ name }) => known.among([name]).length > 0);
      return { ...collection, types: collection.types.map(({ key }) => key), columns };
    });
    return wholeList('collections', described);
  }

  @Get('tasks')
  @Needs('tasks', 'view')
  @Answers(
    200,
    "List the project's tasks",
    listSchema('tasks', z.object({ name: z.string(), title: z.string() })),
  )
  list(@Actor() actor: Principal): List<'tasks', object> {
    const tasks = Object.entries(this.project.extensions.tasks).filter(
      ([, { context }]) => context === undefined || actor.can(context, 'view'),
    );
    return wholeList(
      'tasks',
      tasks.map(([name, { title = name }]) => ({ name, title })),
    );
  }

  @Post('tasks/:name/runs')
  @Needs('tasks', 'add')
  @Audited('task', 'run')
  @Answers(202, 'Run a task', jobAnswer)
  run(
    @Actor() actor: Principal,
    @Param('name') name: string,
    @Body({ schema: taskInput }) { args }: TaskInput,
  ): Promise<JobAnswer> {
    return this.tasks.start(actor, { name, args });
  }

  @Get('tasks/:name/runs')
  @Needs('tasks', 'view')
  @Answers(
    200,
    'List your runs of a task with their output, newest first',
    listSchema('runs', jobAnswer),
  )
  async runs(
    @Actor() actor: Principal,
    @Param('name') name: string,
    @Query({ schema: paging }) asked: Paging,
  ): Promise<List<'runs', JobAnswer>> {
    this.tasks.require(name);
    const { jobs } = this.store;
    const filter = { kind: this.tasks.name, 'params.name': name, ...startedBy(actor) };
    const runs = await jobs
      .find(filter)
      .sort('-_id')
      .skip(offsetOf(asked))
      .limit(asked.limit)
      .lean();
    return toList('runs', runs.map(answerOf), await jobs.countDocuments(filter), asked);
  }
}

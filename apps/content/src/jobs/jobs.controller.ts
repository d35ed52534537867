import { Controller, Get, Param } from '@nestjs/common';
import { Actor, NeedsStaff, type Principal } from '#access';
import { type JobAnswer, NotFound, jobAnswer } from '#contracts';
import { Answers } from '#platform';
import { ContentStore } from '../store/content-store.js';
import { ContentApi, Written } from '../written.js';
import { answerOf } from './job-runner.js';

@ContentApi('jobs')
@Controller('admin/api/jobs')
export class JobsController {
  constructor(private readonly store: ContentStore) {}

  @Get(':id')
  @NeedsStaff()
  @Answers(200, 'Follow a job of your own', jobAnswer)
  async find(
    @Actor() actor: Principal,
    @Param('id') id: string,
  ): Promise<JobAnswer | Written<JobAnswer>> {
    const job = await this.store.jobs.findById(id).lean();
    if (!job || !actor.standsFor(job.by)) throw new NotFound(`There is no job "${id}".`);
    const { tree, revision } = job;
    return tree === null || revision === null
      ? answerOf(job)
      : new Written(answerOf(job), { tree, revision });
  }
}

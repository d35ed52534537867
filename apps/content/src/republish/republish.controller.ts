import { Body, Controller, Post } from '@nestjs/common';
import { z } from 'zod';
import { Actor, Needs, type Principal } from '#access';
import { type JobAnswer, NotFound, type TreeSelection, jobAnswer, treeSelection } from '#contracts';
import { Answers } from '#platform';
import { Trees } from '../trees/trees.js';
import { ContentApi } from '../written.js';
import { RepublishJob } from './republish-job.js';

@ContentApi('operations')
@Controller('admin/api/republish')
export class RepublishController {
  constructor(
    private readonly republish: RepublishJob,
    private readonly trees: Trees,
  ) {}

  @Post()
  @Needs('operations', 'edit')
  @Answers(
    202,
    'Send the state of every node to the event log again',
    z.object({ jobs: z.array(jobAnswer) }),
  )
  async start(
    @Actor() actor: Principal,
    @Body({ schema: treeSelection }) { tree }: TreeSelection,
  ): Promise<{ jobs: JobAnswer[] }> {
    const chosen = (await this.trees.all()).filter(({ _id }) => _id === (tree ?? _id));
    if (tree !== undefined && chosen.length === 0)
      throw new NotFound(`There is no tree "${tree}".`);
    return {
      jobs: await Promise.all(chosen.map((each) => this.republish.start(actor, each))),
    };
  }
}

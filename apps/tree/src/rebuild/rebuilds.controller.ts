import { Body, Controller, Get, Param, Post } from '@nestjs/common';
import { AdminApi, Needs } from '#access';
import { Audited } from '#audit';
import { type RebuildAnswer, type TreeSelection, rebuildAnswer, treeSelection } from '#contracts';
import { Answers } from '#platform';
import { RebuildJobs } from './rebuild-jobs.js';

@AdminApi('operations')
@Controller('admin/api/rebuilds')
export class RebuildsController {
  constructor(private readonly rebuilds: RebuildJobs) {}

  @Post()
  @Needs('operations', 'edit')
  @Audited('rebuild', 'start')
  @Answers(202, 'Rebuild the read model from the event log', rebuildAnswer)
  start(@Body({ schema: treeSelection }) selection: TreeSelection): Promise<RebuildAnswer> {
    return this.rebuilds.start(selection);
  }

  @Get(':id')
  @Needs('operations', 'view')
  @Answers(200, 'Follow a rebuild', rebuildAnswer)
  find(@Param('id') id: string): Promise<RebuildAnswer> {
    return this.rebuilds.find(id);
  }
}

import { Controller, Get, Param, Post, Query } from '@nestjs/common';
import { AdminApi } from '#access';
import {
  type DeadLetterAnswer,
  type List,
  type Paging,
  deadLetterAnswer,
  listSchema,
  pageOf,
  paging,
  toList,
} from '#contracts';
import { DeadLetters } from '#messaging';
import { Answers } from '#platform';

@AdminApi('operations')
@Controller('admin/api/dead-letters')
export class DeadLettersController {
  constructor(private readonly deadLetters: DeadLetters) {}

  @Get()
  @Answers(200, 'List the parked messages', listSchema('deadLetters', deadLetterAnswer))
  async list(
    @Query({ schema: paging }) asked: Paging,
  ): Promise<List<'deadLetters', DeadLetterAnswer>> {
    const all = await this.deadLetters.list();
    return toList('deadLetters', pageOf(all, asked), all.length, asked);
  }

  @Post(':id/replay')
  @Answers(204, 'Send a parked message again')
  replay(@Param('id') id: string): Promise<void> {
    return this.deadLetters.replay(id);
  }
}

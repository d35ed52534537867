import { Controller, Delete, Get, Param, Post, Query } from '@nestjs/common';
import { Actor, AdminApi, Needs, type Principal } from '#access';
import { Audited } from '#audit';
import {
  DEAD_LETTER_TOPIC,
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
import { Answers, metrics } from '#platform';

@AdminApi('operations')
@Controller('admin/api/dead-letters')
export class DeadLettersController {
  constructor(private readonly deadLetters: DeadLetters) {
    metrics.deadLetters.watch({ topic: DEAD_LETTER_TOPIC.name }, () => deadLetters.count());
  }

  @Get()
  @Needs('operations', 'view')
  @Answers(200, 'List the parked messages', listSchema('deadLetters', deadLetterAnswer))
  async list(
    @Actor() actor: Principal,
    @Query({ schema: paging }) asked: Paging,
  ): Promise<List<'deadLetters', DeadLetterAnswer>> {
    const all = await this.deadLetters.list();
    // A message, and what is said of it, may hold any tree's drafts.
    const rows = pageOf(all, asked).map((letter) =>
      actor.isAdministrator ? letter : { ...letter, value: null, reason: '' },
    );
    return toList('deadLetters', rows, all.length, asked);
  }

  @Post(':id/replay')
  @Needs('operations', 'edit')
  @Audited('dead-letter', 'replay')
  @Answers(204, 'Send a parked message again')
  replay(@Param('id') id: string): Promise<void> {
    return this.deadLetters.replay(id);
  }

  @Delete(':id')
  @Needs('operations', 'delete')
  @Audited('dead-letter', 'delete')
  @Answers(204, 'Discard a parked message')
  discard(@Param('id') id: string): Promise<void> {
    return this.deadLetters.discard(id);
  }
}

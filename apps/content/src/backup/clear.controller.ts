import { Controller, Post, Query } from '@nestjs/common';
import { z } from 'zod';
import { Actor, NeedsAdministrator, type Principal } from '#access';
import { type ClearQuery, clearQuery } from '#contracts';
import { Answers } from '#platform';
import { ContentApi } from '../written.js';
import { ContentPart } from './content-part.js';

@ContentApi('backup')
@Controller('admin/api/backup/content/clear')
export class ClearController {
  constructor(private readonly part: ContentPart) {}

  @Post()
  @NeedsAdministrator()
  @Answers(
    200,
    'Delete every tree, as the first step of a restore',
    z.object({ revisions: z.array(z.string()) }),
  )
  async clear(
    @Actor() actor: Principal,
    @Query({ schema: clearQuery }) { replace }: ClearQuery,
  ): Promise<{ revisions: string[] }> {
    return { revisions: await this.part.deleteTrees(actor, replace) };
  }
}

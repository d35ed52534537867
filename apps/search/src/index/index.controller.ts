import { Controller, Get, Post } from '@nestjs/common';
import { AdminApi, Needs } from '#access';
import { Audited } from '#audit';
import { type SearchIndexAnswer, searchIndexAnswer } from '#contracts';
import { Answers } from '#platform';
import { SearchStore } from '../store.js';
import { Builds } from './builds.js';

@AdminApi('operations')
@Controller('admin/api/search-index')
export class IndexController {
  constructor(
    private readonly builds: Builds,
    private readonly store: SearchStore,
  ) {}

  @Get()
  @Needs('operations', 'view')
  @Answers(200, 'Read the state of the search index', searchIndexAnswer)
  async state(): Promise<SearchIndexAnswer> {
    const { state } = await this.builds.current();
    return { state, nodes: await this.store.entries.estimatedDocumentCount() };
  }

  @Post('rebuild')
  @Needs('operations', 'edit')
  @Audited('search-index', 'rebuild')
  @Answers(
    202,
    'Build the search index anew from the event log, while it is in use',
    searchIndexAnswer,
  )
  async rebuild(): Promise<SearchIndexAnswer> {
    await this.builds.request();
    return this.state();
  }
}

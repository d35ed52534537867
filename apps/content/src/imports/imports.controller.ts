import { Controller, Param, Post, Query, Req } from '@nestjs/common';
import { RouteConfig } from '@nestjs/platform-fastify';
import { ApiBody, ApiConsumes } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { Actor, NeedsInTree, type Principal } from '#access';
import { type ImportQuery, type JobAnswer, importQuery, jobAnswer } from '#contracts';
import { Answers, Config, STREAMED_BODY } from '#platform';
import { ContentApi } from '../written.js';
import { ImportJob } from './import-job.js';
import { uploaded } from './upload.js';

@ContentApi('jobs')
@Controller('admin/api/trees/:tree/imports')
export class ImportsController {
  constructor(
    private readonly imports: ImportJob,
    private readonly config: Config,
  ) {}

  @Post()
  @NeedsInTree('add')
  @RouteConfig(STREAMED_BODY)
  @ApiConsumes('text/csv', 'application/json', 'application/octet-stream')
  @ApiBody({ schema: { type: 'string', format: 'binary' } })
  @Answers(202, 'Import the file in the body', jobAnswer)
  start(
    @Actor() actor: Principal,
    @Param('tree') tree: string,
    @Query({ schema: importQuery }) query: ImportQuery,
    @Req() request: FastifyRequest,
  ): Promise<JobAnswer> {
    return this.imports.start(
      actor,
      tree,
      query,
      uploaded(request.raw, this.config.limits.importBytes),
    );
  }
}

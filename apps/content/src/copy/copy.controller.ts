import { Body, Controller, Post, Res } from '@nestjs/common';
import { ApiResponse } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { NeedsInTree } from '#access';
import {
  type CopyInput,
  type CopyLocaleInput,
  InvalidInput,
  type JobAnswer,
  type NodeAnswer,
  copyInput,
  copyLocaleInput,
  jobAnswer,
  nodeAnswer,
} from '#contracts';
import { Answers } from '#platform';
import { JobRunner } from '../jobs/job-runner.js';
import { checkHashIfGiven } from '../nodes/edit-hash.js';
import { answerOf } from '../nodes/node-answer.js';
import {
  Asked,
  NODE_ROUTE,
  NodeApi,
  NodeCommands,
  type NodeRequest,
} from '../nodes/node-request.js';
import { withChanges } from '../nodes/with-changes.js';
import { requireOn } from '../rights/on-node.js';
import type { Written } from '../written.js';
import { CopyJob } from './copy-job.js';

@NodeApi('nodes')
@Controller(NODE_ROUTE)
export class CopyController {
  constructor(
    private readonly nodes: NodeCommands,
    private readonly copies: CopyJob,
    private readonly runner: JobRunner,
  ) {}

  @Post('copy')
  @NeedsInTree('add')
  @Answers(201, 'Copy a node or a branch', nodeAnswer)
  @ApiResponse({
    status: 202,
    description: 'A branch is copied by a job',
    standardSchema: jobAnswer,
  })
  async copy(
    @Asked() asked: NodeRequest,
    @Body({ schema: copyInput }) input: CopyInput,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<Written<NodeAnswer | JobAnswer>> {
    const written = await this.nodes.run(
      { ...asked, inAnyLocale: true },
      async (edit, node, locale) => {
        const copying = await this.copies.prepare(edit, node, input);
        const copy = await this.copies.copyAtOnce(edit, copying);
        return copy ? answerOf(edit, copy, locale) : this.copies.start(edit, copying);
      },
    );
    if ('state' in written.answer) {
      this.runner.wake();
      reply.status(202);
    }
    return written;
  }

  @Post('copy-locale')
  @NeedsInTree('edit')
  @Answers(200, "Save another locale's working copy as this one's", nodeAnswer)
  copyLocale(
    @Asked() asked: NodeRequest,
    @Body({ schema: copyLocaleInput }) input: CopyLocaleInput,
  ): Promise<Written<NodeAnswer>> {
    return this.nodes.change(asked, async (edit, node, locale) => {
      checkHashIfGiven(node, locale, input, asked);
      const source = input.from === locale ? undefined : node.translations[input.from]?.working;
      if (!source) throw InvalidInput.at('from', 'Must be another locale that the node has');
      requireOn(edit, node, 'view', [input.from]);
      // An existing translation keeps its URL.
      const slug = node.translations[locale]
        ? undefined
        : await edit.slugs.fitting(node, locale, source.slug);
      const copied = await withChanges(edit, node, locale, { title: source.title, slug }, source);
      return edit.put(node, copied, 'copy-locale', locale);
    });
  }
}
